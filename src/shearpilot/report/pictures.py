"""The plots of a report, each as wide as its page."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shearpilot.core.signals import SENSOR_NAMES
from shearpilot.messages.labels import label, word
from shearpilot.messages.languages import current_language
from shearpilot.messages.units import Units
from shearpilot.plan.outcomes import ConsolidationOutcome
from shearpilot.record.trace import Trace
from shearpilot.report.content import Picture
from shearpilot.report.curve_plot import curve_keys, draw_curves, label_stages
from shearpilot.report.drawing import INK, key, png, stage_colour, style_axes
from shearpilot.report.envelope_plot import draw_envelopes
from shearpilot.results.model import Results
from shearpilot.soil.curve import Array, Curve

WIDTH_IN = 8.0
MAX_IN_A_LEGEND = 12
MAX_PLOTS_OF_SENSORS = 6  # on one page; the table has them all
MIN_VERTICAL_RANGE_MM = 0.04  # so that a height held constant does not fill the plot with noise


def envelope_picture(results: Results, units: Units) -> Picture:
    figure = Figure(figsize=(WIDTH_IN, 3.9))
    axes = figure.add_axes((0.1, 0.125, 0.58, 0.855))
    draw_envelopes(axes, results, units)
    if legend := axes.get_legend():
        legend.set_loc("upper left")
        legend.set_bbox_to_anchor((1.01, 1))
    caption = label("caption_envelope")
    if results.predicted_stages:
        caption += " " + label("caption_predicted")
    return _picture(figure, caption)


def curves_picture(results: Results, curves: Mapping[int, Curve], units: Units) -> Picture:
    has_vertical = any(curve.vertical_mm is not None for curve in curves.values())
    height_in = 5.9 if has_vertical else 4.2
    figure = Figure(figsize=(WIDTH_IN, height_in))
    stress = figure.add_axes((0.1, 1 - 3.7 / height_in, 0.68, 3.15 / height_in))
    draw_curves(stress, results, curves, units)
    label_stages(stress, results, curves, units)
    figure.legend(
        handles=curve_keys(results), loc="upper center", ncols=3, columnspacing=1, frameon=False, fontsize=8.5
    )
    if not has_vertical:
        return _picture(figure, label("caption_curves"))
    _draw_vertical(
        figure.add_axes((0.1, 0.5 / height_in, 0.68, 1.5 / height_in), sharex=stress), stress, curves, units
    )
    return _picture(figure, label("caption_curves_and_vertical"))


def certificate_picture(results: Results, curves: Mapping[int, Curve], units: Units) -> Picture:
    """The curves beside the envelope, with nothing that only a simulator knows."""
    stages = tuple(stage.model_copy(update={"recorded_peak": None}) for stage in results.stages)
    results = results.model_copy(update={"stages": stages, "recorded_envelope": None})
    figure = Figure(figsize=(WIDTH_IN, 3.5))
    has_vertical = any(curve.vertical_mm is not None for curve in curves.values())
    stress = figure.add_axes((0.1, 0.39, 0.375, 0.48) if has_vertical else (0.1, 0.125, 0.375, 0.745))
    draw_curves(stress, results, curves, units)
    if has_vertical:
        _draw_vertical(figure.add_axes((0.1, 0.125, 0.375, 0.21), sharex=stress), stress, curves, units)
        figure.axes[-1].set_ylabel(units.vertical.heading(label("compression_short")))
    draw_envelopes(figure.add_axes((0.575, 0.125, 0.415, 0.745)), results, units, legend_size=7)
    stage_keys = [
        key(str(number) if place else label("stage_number", stage=number), stage_colour(number))
        for place, number in enumerate(list(curves)[:MAX_IN_A_LEGEND])
    ]
    for keys, top in ((stage_keys, 1.015), (curve_keys(results)[1:], 0.96)):
        if keys:
            figure.legend(
                handles=keys,
                ncols=len(keys),
                columnspacing=1.2,
                frameon=False,
                fontsize=8,
                loc="upper center",
                bbox_to_anchor=(0.5, top),
            )
    return _picture(figure, "")


def _draw_vertical(vertical: Axes, stress: Axes, curves: Mapping[int, Curve], units: Units) -> None:
    style_axes(vertical, stress.get_xlabel(), units.vertical.heading(label("compression")))
    stress.set_xlabel("")
    stress.tick_params(labelbottom=False)
    for number, curve in curves.items():
        if curve.vertical_mm is not None:
            movement = (
                curve.displacement_mm / units.length.size,
                curve.vertical_mm / units.vertical.size,
            )
            vertical.plot(*movement, color=stage_colour(number), lw=1.5)
    low, high = vertical.get_ylim()
    minimum = MIN_VERTICAL_RANGE_MM / 2 / units.vertical.size
    vertical.set_ylim(max(high, minimum), min(low, -minimum))


def consolidation_picture(steps: Sequence[tuple[ConsolidationOutcome, Trace]], units: Units) -> Picture:
    figure, (root, log) = _side_by_side()
    style_axes(root, label("root_of_time"), units.vertical.heading(label("settlement")))
    style_axes(log, label("time"), "")
    log.sharey(root)
    log.set_xscale("log")
    log.xaxis.set_major_formatter(lambda minutes, _: current_language().number(f"{minutes:g}"))
    log.tick_params(which="minor", labelbottom=False)
    for number, (step, trace) in enumerate(steps, 1):
        gauged = np.isfinite(trace.settlement_mm)
        minutes = (trace.time_s[gauged] - step.started_s) / 60
        settlement = (trace.settlement_mm[gauged] - trace.settlement_mm[gauged][0]) / units.vertical.size
        minutes, settlement, colour = minutes[minutes > 0], settlement[minutes > 0], stage_colour(number)
        load = units.stress.text(step.normal_stress_kpa)
        root.plot(
            np.sqrt(minutes),
            settlement,
            color=colour,
            lw=1.4,
            label=label("flooded", load=load) if step.flooded else load,
        )
        log.plot(minutes, settlement, color=colour, lw=1.4)
        if step.analysis and len(minutes):
            for axes, at_min in ((root, step.analysis.t90_s / 60), (log, step.analysis.t50_s / 60)):
                place = np.sqrt(at_min) if axes is root else at_min
                axes.plot(place, np.interp(at_min, minutes, settlement), "o", color=colour, mec="white")
    root.set_xlim(left=0)
    root.update_datalim([(0, 0)])
    root.autoscale(axis="y")
    root.invert_yaxis()
    _legend(figure, root)
    caption = label("caption_consolidation")
    if any(step.analysis for step, _ in steps):
        caption += " " + label("caption_times")
    return _picture(figure, caption)


def stress_path_picture(traces: Mapping[int, Trace], units: Units) -> Picture:
    figure, (against_travel, path) = _side_by_side()
    normal_label = units.stress.heading(label("normal_stress_sigma"))
    style_axes(against_travel, units.length.heading(label("shear_displacement")), normal_label)
    style_axes(path, normal_label, units.stress.heading(label("shear_stress_tau")))
    for number, trace in traces.items():
        normal, colour = trace.normal_stress_kpa / units.stress.size, stage_colour(number)
        against_travel.plot(
            trace.displacement_mm / units.length.size,
            normal,
            color=colour,
            label=label("stage_number", stage=number),
        )
        path.plot(normal, trace.shear_stress_kpa / units.stress.size, color=colour)
    against_travel.set_ylim(bottom=0)
    path.set_xlim(left=0)
    path.set_aspect("equal")
    _legend(figure, against_travel)
    return _picture(figure, label("caption_stress_paths"))


def traverses_picture(groups: Sequence[tuple[str, Sequence[Trace]]], units: Units) -> Picture:
    figure = Figure(figsize=(WIDTH_IN, 3.1), layout="constrained")
    axes = figure.subplots()
    style_axes(
        axes,
        units.length.heading(label("forward_travel_summed")),
        units.stress.heading(label("shear_stress_tau")),
    )
    travelled_mm = 0.0
    for number, (name, traverses) in enumerate(groups, 1):
        for place, traverse in enumerate(traverses):
            curve = traverse.curve(0, name)
            if len(curve):
                travel_mm = travelled_mm + curve.displacement_mm - curve.displacement_mm[0]
                line = (travel_mm / units.length.size, curve.shear_stress_kpa / units.stress.size)
                axes.plot(*line, color=stage_colour(number), lw=1.3, label="" if place else name)
                travelled_mm = travel_mm[-1]
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    _legend(figure, axes)
    return _picture(figure, label("caption_traverses"))


def cycles_picture(traces: Mapping[int, Trace], units: Units) -> Picture:
    figure, (loops, history) = _side_by_side()
    style_axes(
        loops,
        units.length.heading(label("shear_displacement")),
        units.stress.heading(label("shear_stress_tau")),
    )
    style_axes(history, label("time"), units.vertical.heading(label("compression")))
    for number, trace in traces.items():
        loop = (trace.displacement_mm / units.length.size, trace.shear_stress_kpa / units.stress.size)
        loops.plot(
            *loop, ".", color=stage_colour(number), markersize=2, label=label("stage_number", stage=number)
        )
        compression = (trace.settlement_mm - trace.settlement_mm[0]) / units.vertical.size
        history.plot((trace.time_s - trace.time_s[0]) / 60, compression, color=stage_colour(number), lw=1.2)
    history.invert_yaxis()
    _legend(figure, loops)
    return _picture(figure, label("caption_cycles"))


def time_picture(traces: Mapping[int, Trace], units: Units) -> Picture:
    figure, (stress, travel) = _side_by_side()
    style_axes(stress, label("time"), units.stress.heading(label("shear_stress_tau")))
    style_axes(travel, label("time"), units.length.heading(label("shear_displacement")))
    for number, trace in traces.items():
        minutes, colour = (trace.time_s - trace.time_s[0]) / 60, stage_colour(number)
        stress.plot(
            minutes,
            trace.shear_stress_kpa / units.stress.size,
            color=colour,
            lw=1.2,
            label=label("stage_number", stage=number),
        )
        travel.plot(minutes, trace.displacement_mm / units.length.size, color=colour, lw=1.2)
    _legend(figure, stress)
    return _picture(figure, label("caption_time"))


def sensor_label(name: str) -> str:
    """The first of several on a channel is named for the role, and must not pass for the whole."""
    words = name.replace("_", " ").strip()
    return label("first_sensor", role=word(words)) if name in SENSOR_NAMES else words


def auxiliary_picture(traces: Mapping[str, Array], units_of: Mapping[str, str], units: Units) -> Picture:
    """One plot for each unit, since only those can share a scale."""
    shown = list(dict.fromkeys(units_of.values()))[:MAX_PLOTS_OF_SENSORS]
    figure = Figure(figsize=(WIDTH_IN, 0.5 + 1.5 * len(shown)), layout="constrained")
    plots = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
    for axes, unit in zip(plots, shown, strict=True):
        scale = units.of(unit)
        style_axes(axes, label("time") if axes is plots[-1] else "", scale.symbol.replace("$", r"\$"))
        keys = []
        for number, name in enumerate((name for name in traces if units_of[name] == unit), 1):
            axes.plot(traces[name][0] / 60, traces[name][1] / scale.size, color=stage_colour(number), lw=1.1)
            keys.append(key(sensor_label(name), stage_colour(number)))
        axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8.5)
    return _picture(figure, label("caption_sensors"))


def _side_by_side() -> tuple[Figure, tuple[Axes, Axes]]:
    figure = Figure(figsize=(WIDTH_IN, 3.1), layout="constrained")
    return figure, (figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2))


def _legend(figure: Figure, axes: Axes) -> None:
    named = [line for line in axes.lines if not str(line.get_label()).startswith("_")]
    keys = [key(str(line.get_label()), str(line.get_color())) for line in named]
    if 0 < len(keys) <= MAX_IN_A_LEGEND:
        figure.legend(
            handles=keys, loc="outside upper center", ncols=6, frameon=False, fontsize=8.5, labelcolor=INK
        )


def _picture(figure: Figure, caption: str) -> Picture:
    return Picture(png(figure, 200), caption)
