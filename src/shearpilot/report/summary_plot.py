"""The picture that a run ends with: its curves, stops, peaks and envelopes."""

import textwrap
from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from shearpilot.messages.units import SI
from shearpilot.record.folder import SUMMARY_PLOT
from shearpilot.record.reader import RunReader
from shearpilot.report.curve_plot import curve_keys, draw_curves, label_stages
from shearpilot.report.drawing import ALERT, INK, MUTED, png
from shearpilot.report.envelope_plot import draw_envelopes
from shearpilot.report.saving import replace_file
from shearpilot.report.wording import early_ending, predicted_fraction, strength
from shearpilot.results.load import results_of
from shearpilot.results.model import Results
from shearpilot.results.stage_table import VERDICT_LABELS
from shearpilot.soil.curve import Curve

LEFT, BOTTOM, HEIGHT = 0.06, 0.195, 0.615


def save_summary_plot(folder: Path) -> Path:
    with RunReader(folder) as reader:
        figure = summary_figure(results_of(reader), reader.curves_by_stage(), reader.about.get("source", ""))
        return replace_file(reader.path.with_name(SUMMARY_PLOT), png(figure, 150))


def summary_figure(results: Results, curves: Mapping[int, Curve], source: str) -> Figure:
    figure = Figure(figsize=(11.6, 5.6))
    left = figure.add_axes((LEFT, BOTTOM, 0.4, HEIGHT))
    right = figure.add_axes((0.65, BOTTOM, 0.33, HEIGHT))
    draw_curves(left, results, curves, SI)
    curve_top = left.get_ylim()[1]
    draw_envelopes(right, results, SI, min_top=curve_top)
    if curve_top < right.get_ylim()[1] < 1.35 * curve_top:  # then each peak can stand at one height in both
        left.set_ylim(top=right.get_ylim()[1])
    label_stages(left, results, curves, SI)
    for axes, title in ((left, "Shear curves"), (right, "Strength envelope, at equal scales")):
        axes.set_title(title, loc="left", color=INK, size=10, weight="bold", pad=9)

    name = textwrap.shorten(textwrap.fill(results.name, 60), 70, placeholder="…") or "Direct shear test"
    figure.text(LEFT, 0.94, name, color=INK, size=15, weight="bold", parse_math=False)
    if results.envelope:
        finding = f"{strength(results.envelope, SI)}   ({predicted_fraction(results)})"
    else:
        finding = f"No envelope. {results.no_envelope_reason}"
    figure.text(LEFT, 0.892, finding, color=INK, size=11)
    standing = ". ".join(
        filter(
            None, [results.verdict and f"Verdict: {VERDICT_LABELS[results.verdict]}", early_ending(results)]
        )
    )
    colour = INK if results.verdict == "sound" else ALERT
    figure.text(0.98, 0.892, standing, color=colour, size=11, weight="bold", ha="right")
    if results.simulated:
        figure.text(0.98, 0.943, "Simulated rig", color=MUTED, size=11, weight="bold", ha="right")
    credit = textwrap.shorten(source, 190, placeholder="…")
    figure.text(0.52, 0.014, credit, color=MUTED, size=7, ha="center", parse_math=False)
    keys = curve_keys(results)
    figure.legend(
        handles=keys,
        loc="lower center",
        ncols=len(keys),
        frameon=False,
        fontsize=9,
        labelcolor=INK,
        borderaxespad=1.7,
    )
    return figure
