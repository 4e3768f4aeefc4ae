"""The results table that ends a run."""

from shearpilot.cli.output import print_table
from shearpilot.core.text import printable
from shearpilot.results.model import Results, StageResult
from shearpilot.soil.envelope import Envelope, Interval


def print_results(results: Results) -> None:
    if results.verdict:
        print(
            printable(
                "\n".join(
                    [f"Verdict: {results.verdict.upper()}", *(f"  {r}" for r in results.verdict_reasons), ""]
                )
            )
        )
    has_recorded = any(stage.recorded_peak for stage in results.stages)
    header = [
        "Stage",
        "Normal\nkPa",
        "Stop\nmm",
        "Peak\nkPa",
        "at\nmm",
        "Basis",
        "90 % interval\nkPa",
        "Verdict",
    ]
    if results.stages:
        print_table(
            header + ["Recorded peak"] * has_recorded,
            [_row(stage)[: len(header) + has_recorded] for stage in results.stages],
        )
    predicted = " (uses predicted peaks)" if results.predicted_stages else ""
    envelopes = {
        f"Envelope{predicted}": results.envelope,
        "Without the peak correction": results.uncorrected_envelope if predicted else None,
        "From the whole recordings": results.recorded_envelope,
        "Residual envelope": results.residual_envelope,
    }
    lines = [f"{name}: {_strength(envelope)}" for name, envelope in envelopes.items() if envelope]
    lines += [f"No envelope: {results.no_envelope_reason}"] if results.no_envelope_reason else []
    lines += [f"Prediction: {results.prediction_basis}"] if results.prediction_basis else []
    lines += [
        f"Stage {s.stage} stopped at {100 * s.mobilization:.0f} % of its {s.basis} peak displacement."
        for s in results.stages
        if s.mobilization
    ]
    lines += [f"Correction: {correction}" for correction in results.corrections]
    lines += [
        f"Stage {stage.stage}: {flag}"
        for stage in results.stages
        for flag in stage.flags
        if flag not in stage.verdict_reasons
    ]
    lines += [f"Warning: {warning}" for warning in results.warnings]
    lines += [f"Not checked: {text}" for text in results.unchecked]
    print(printable("\n".join(lines)))


def _row(stage: StageResult) -> list[str]:
    recorded, interval = stage.recorded_peak, stage.peak_shear_stress_interval_kpa
    return [
        str(stage.stage),
        f"{stage.normal_stress_kpa:g}",
        f"{stage.stop_displacement_mm:.2f}",
        "none" if stage.peak_shear_stress_kpa is None else f"{stage.peak_shear_stress_kpa:.1f}",
        "" if stage.peak_displacement_mm is None else f"{stage.peak_displacement_mm:.2f}",
        stage.basis,
        f"{interval[0]:.1f} to {interval[1]:.1f}" if interval else "",
        stage.verdict or "",
        f"{recorded.shear_stress_kpa:.1f} at {recorded.displacement_mm:.2f}" if recorded else "",
    ]


def _strength(envelope: Envelope) -> str:
    def spread(interval: Interval | None) -> str:
        return f" ({interval[0]:z.1f} to {interval[1]:z.1f})" if interval else ""

    return (
        f"c' = {envelope.cohesion_kpa:z.1f} kPa{spread(envelope.cohesion_interval_kpa)}, "
        f"φ' = {envelope.friction_angle_deg:.1f}°{spread(envelope.friction_angle_interval_deg)}"
    )
