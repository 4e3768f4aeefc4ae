"""The envelopes, and the stages behind them."""

from collections.abc import Iterator, Sequence

from shearpilot.messages.units import ANGLE, MINUTES, MISSING, RATIO, ShownUnit, Units
from shearpilot.plan.outcomes import STOP_REASONS
from shearpilot.predict.estimate import Estimate
from shearpilot.report.content import Block, Columns, Points, Table, Text, table_of
from shearpilot.report.pictures import curves_picture, envelope_picture, stress_path_picture
from shearpilot.report.wording import mobilization_in_words, predicted_fraction
from shearpilot.results.model import StageResult
from shearpilot.results.report_data import ReportData
from shearpilot.soil.envelope import Envelope


def envelopes(data: ReportData, units: Units) -> Iterator[Block]:
    results, stress = data.results, units.stress
    named = [(f"Peak ({predicted_fraction(results)})", results.envelope)]
    if _may_lack_cohesion(results.envelope) and not results.cohesion_fixed:
        named.append(
            (f"Peak, with c' = 0 ({predicted_fraction(results)})", results.envelope_without_cohesion)
        )
    if results.predicted_stages:
        named.append(("Uncorrected (largest measured stresses)", results.uncorrected_envelope))
        named.append(("Recorded peaks (the simulator's)", results.recorded_envelope))
    if results.residual_envelope != results.residual_envelope_without_cohesion:
        named.append(("Residual", results.residual_envelope))
    if _may_lack_cohesion(results.residual_envelope):
        named.append(("Residual, with c' = 0", results.residual_envelope_without_cohesion))
    rows = [
        [
            name,
            stress.number(line.cohesion_kpa),
            stress.range(line.cohesion_interval_kpa),
            ANGLE.number(line.friction_angle_deg),
            ANGLE.range(line.friction_angle_interval_deg),
            RATIO.number(line.r_squared if line.friction_angle_interval_deg else None),
        ]
        for name, line in named
        if line
    ]
    if results.no_envelope_reason:
        yield Text(f"There is no peak envelope. {results.no_envelope_reason}")
    if rows:
        header = ["Envelope", stress.heading("c'"), "90 % interval", "φ' (°)", "90 % interval", "R²"]
        yield Table(header, rows, [3.9, 0.9, 1.45, 0.7, 1.3, 0.7], strong_columns=(1, 3))
        if any(line and line.friction_angle_interval_deg for _, line in named):
            of_peaks = " and the doubt in each predicted peak" if results.predicted_stages else ""
            yield Text(
                f"The intervals hold the scatter about the line{of_peaks}. Few points leave them wide."
            )
    if any(stage.peak_shear_stress_kpa is not None for stage in results.stages):
        yield envelope_picture(results, units)
    if results.warnings:
        yield Points(results.warnings)


def stages(data: ReportData, units: Units) -> Iterator[Block]:
    results = data.results
    if results.stages:
        yield _peaks(results.stages, units)
    if curves := data.curves:
        yield curves_picture(results, curves, units)
    if results.stages:
        yield _stops(data, units)
    if stepped := [_rate_steps(stage, units) for stage in results.stages if stage.rate_steps[1:]]:
        yield Points(stepped)
    if any(stage.start_offset_mm is not None for stage in results.stages):
        yield from _starts(results.stages, units)
    if flags := [f"Stage {s.stage}: {flag.rstrip('.')}." for s in results.stages for flag in s.flags]:
        yield Points(flags)
    for part in data.sources:
        if part.run and part.curves and any(s.boundary != "constant_load" for s in part.run.plan.full_stages):
            yield stress_path_picture(part.numbered(part.run.shear_traces), units)


def _peaks(stages: Sequence[StageResult], units: Units) -> Table:
    stress, length = units.stress, units.length
    columns: Columns[StageResult] = {
        "Stage": (0.7, lambda s: str(s.stage)),
        "Verdict": (1.1, lambda s: "left out" if s.left_out else s.verdict or MISSING),
        stress.heading("Normal stress"): (0.9, lambda s: stress.number(s.normal_stress_kpa)),
        stress.heading("σₙ at peak"): (0.9, lambda s: stress.number(s.normal_stress_at_peak_kpa)),
        length.heading("Stopped at"): (0.9, lambda s: length.number(s.stop_displacement_mm)),
        stress.heading("Peak shear stress"): (1.1, lambda s: stress.number(s.peak_shear_stress_kpa)),
        "Basis": (1.1, lambda s: MISSING if s.peak_shear_stress_kpa is None else s.basis),
        stress.heading("90 % interval"): (1.4, lambda s: stress.range(s.peak_shear_stress_interval_kpa)),
        length.heading("Peak at"): (0.8, lambda s: length.number(s.peak_displacement_mm)),
        length.heading("90 % interval"): (1.4, lambda s: length.range(s.peak_displacement_interval_mm)),
    }
    if all(stress.number(s.normal_stress_at_peak_kpa) == stress.number(s.normal_stress_kpa) for s in stages):
        del columns[stress.heading("σₙ at peak")]
    return table_of(stages, columns, strong=(stress.heading("Peak shear stress"), "Basis", "Verdict"))


def _stops(data: ReportData, units: Units) -> Table:
    rate, vertical = units.rate, units.vertical
    origins = {
        stage: part.label if part.run else curve.name
        for part in data.sources
        if part.run is None or len(data.sources) > 1
        for stage, curve in part.curves.items()
    }
    columns: Columns[StageResult] = {
        "Stage": (0.6, lambda s: str(s.stage)),
        "Why it stopped": (2.8, _why_it_stopped),
        "Source": (2.8, lambda s: origins.get(s.stage, MISSING)),
        rate.heading("Rate set"): (
            1.1,
            lambda s: "in steps" if s.rate_steps[1:] else rate.number(s.rate_mm_per_min),
        ),
        rate.heading("Mean rate achieved"): (1.3, lambda s: rate.number(s.achieved_rate_mm_per_min)),
        MINUTES.heading("Duration"): (0.9, lambda s: MINUTES.number(s.duration_s)),
        vertical.heading("Compression at peak"): (1.4, lambda s: vertical.number(s.vertical_at_peak_mm)),
    }
    return table_of(data.results.stages, columns)


def _rate_steps(stage: StageResult, units: Units) -> str:
    steps = (
        f"{units.rate.number(s.rate_mm_per_min)} from {units.length.text(s.from_mm)}"
        for s in stage.rate_steps
    )
    return f"Stage {stage.stage}, rate in {units.rate.symbol}: {', '.join(steps)}."


def _starts(stages: Sequence[StageResult], units: Units) -> Iterator[Block]:
    stress, length = units.stress, units.length
    yield table_of(
        stages,
        {
            "Stage": (0.6, lambda s: str(s.stage)),
            length.heading("Box offset at the start"): (1.5, lambda s: length.number(s.start_offset_mm)),
            stress.heading("Shear stress at the start"): (
                1.5,
                lambda s: stress.number(s.start_shear_stress_kpa),
            ),
            "Stopped at (% of peak displacement)": (1.8, mobilization_in_words),
            MINUTES.heading("Drainage needs"): (1.2, lambda s: MINUTES.number(s.time_to_drain_s)),
        },
    )
    yield Text("Each stage's displacements count from its own start.")


def predictions(data: ReportData, units: Units) -> Iterator[Block]:
    if not (predicted := data.results.predicted_stages):
        return
    stress = units.stress
    methods = (part.run.plan.prediction.method if part.run else "robust" for part in data.sources)
    method = " and the ".join(dict.fromkeys(methods))
    explanation = (
        f"These stages were stopped before failure, and their peaks were predicted from the rising curve by "
        f"the {method} method. The intervals are the method's own estimate of its error."
    )
    if any(stage.live and stage.revised for stage in predicted):
        explanation += (
            " The live value is the one at the stop. The revised value also draws on what was sheared to "
            "failure, and is the one in the envelope."
        )
    yield Text(" ".join(filter(None, (explanation, data.results.prediction_basis))))
    yield table_of(
        predicted,
        {
            "Stage": (0.6, lambda s: str(s.stage)),
            stress.heading("Largest measured stress"): (
                1.5,
                lambda s: stress.number(s.largest_shear_stress_kpa),
            ),
            stress.heading("Predicted live"): (1.7, lambda s: _with_interval(s.live, stress)),
            stress.heading("Predicted, revised"): (1.7, lambda s: _with_interval(s.revised, stress)),
            "Reliable": (0.8, lambda s: MISSING if s.reliable is None else "yes" if s.reliable else "no"),
            stress.heading("Reverse stress"): (1, lambda s: stress.number(s.reverse_shear_stress_kpa)),
            stress.heading("Recorded peak"): (
                1.3,
                lambda s: stress.number(s.recorded_peak.shear_stress_kpa if s.recorded_peak else None),
            ),
        },
    )


def _why_it_stopped(stage: StageResult) -> str:
    return f"It {STOP_REASONS[stage.stop_reason]}" if stage.stop_reason in STOP_REASONS else MISSING


def _may_lack_cohesion(line: Envelope | None) -> bool:
    return line is None or (line.cohesion_interval_kpa or (line.cohesion_kpa,))[0] <= 0


def _with_interval(estimate: Estimate | None, stress: ShownUnit) -> str:
    if estimate is None:
        return MISSING
    interval = stress.range(estimate.peak_shear_stress_interval_kpa)
    return f"{stress.number(estimate.peak_shear_stress_kpa)} ({interval})"
