"""A whole three-stage run on a soil with c' = 10 kPa and φ' = 35°, written without a rig."""

import math

import numpy as np

from shearpilot.messages import Message
from shearpilot.plan.outcomes import ConsolidationOutcome, Event, ResidualOutcome, StageOutcome
from shearpilot.plan.states import Phase, State
from shearpilot.predict.estimate import Estimate
from shearpilot.results.imported import imported_stages, imported_test
from shearpilot.results.staging import Stated, staging_of
from shearpilot.soil.consolidation import analyse_consolidation
from shearpilot.soil.curve import Curve
from tests.record.runs import new_writer, pair, plan_document

STRESSES_KPA = (50, 100, 200)
PEAK_MM, STOP_MM, END_MM = 2.5, 1.4, 5.0
AWKWARD = 'Müller "φ" <b>&amp; $x^$ 50%'
DETAILS = {
    "name": AWKWARD,
    "project": {"id": "=1+2", "name": AWKWARD, "client": "São João, Ltda\r\nŁódź", "tester": "Zoë"},
    "sample": {"location": "BH|1", "top_m": 2.5, "type": "U", "description": "Areia média 砂"},
    "specimen": {"height_mm": 20, "wet_mass_g": 144, "dry_mass_g": 120, "particle_density_mg_m3": 2.65},
}


def peak_kpa(normal_kpa):
    return 10 + normal_kpa * math.tan(math.radians(35))


def soil_curve(normal_kpa, end_mm=END_MM):
    mm = np.arange(0, end_mm + 0.01, 0.02)
    fraction = mm / PEAK_MM
    kpa = peak_kpa(normal_kpa) * fraction / (fraction + 0.35 * (1 - fraction) ** 2)
    return Curve(mm, kpa, 0.05 * fraction * (1 - fraction), normal_kpa, f"{normal_kpa} kPa")


def imported(curves, **stated):
    stated = Stated(**stated)
    staging = staging_of(curves, stated)
    return imported_test(curves, imported_stages(curves, staging, stated), staging)


def stage_outcome(stage, curve, **changes):
    normal_kpa, stop_mm = curve.normal_stress_kpa, float(curve.displacement_mm[-1])
    live_kpa = 1.03 * peak_kpa(normal_kpa)
    is_early = stop_mm < PEAK_MM
    fields = {
        "stop_reason": "target_mobilization" if is_early else "peak_passed",
        "basis": "predicted" if is_early else "measured",
        "largest_shear_stress_kpa": curve.peak_shear_stress_kpa,
        "largest_at_mm": curve.peak_displacement_mm,
        "normal_stress_at_largest_kpa": normal_kpa,
        "vertical_at_largest_mm": 0.004,
        "estimate": Estimate(live_kpa, 2.4, (0.92 * live_kpa, 1.1 * live_kpa), (1.9, 3.4)),
        "rate_mm_per_min": 1.0,
        "achieved_rate_mm_per_min": 0.99,
        "duration_s": 60 * stop_mm,
    }
    return StageOutcome(stage, 2 * stage, normal_kpa, stop_displacement_mm=stop_mm, **fields | changes)


def write_run(
    folder, *, stresses=STRESSES_KPA, finished=3, residual=False, about=None, outcome=None, **plan_keys
):
    """With fewer stages `finished` than it has, the next is aborted. `outcome` changes the first stage's."""
    writer, last = new_writer(folder, plan_document(stresses, **plan_keys), about), len(stresses)
    for stage, normal_kpa in enumerate(stresses[: finished + 1], 1):
        start_s, keys = 2000.0 * (stage - 1), {"stage": stage, "normal_kpa": normal_kpa}
        _consolidate(writer, start_s, keys)
        curve = soil_curve(normal_kpa, 0.6 if stage > finished else END_MM if stage == last else STOP_MM)
        for mm, kpa, vertical_mm in zip(
            curve.displacement_mm, curve.shear_stress_kpa, curve.vertical_mm, strict=True
        ):
            place = {"step": 2 * stage, "mm": mm, "kpa": kpa, "vertical_mm": 0.2 * stage + vertical_mm}
            writer.add_reading(*pair(start_s + 1500 + 60 * mm, **keys, **place))
        if stage <= finished:
            writer.add_outcome(stage_outcome(stage, curve, **(outcome or {}) if stage == 1 else {}))
    for step, normal_kpa in enumerate(reversed(stresses) if residual else (), 7):
        for tick in range(20):
            place = {"mm": tick / 4, "kpa": 0.5 * normal_kpa * math.tanh(tick), "normal_kpa": normal_kpa}
            writer.add_reading(
                *pair(1000.0 * step + tick, stage=last, step=step, phase=Phase.RESIDUAL, **place)
            )
        writer.add_outcome(
            ResidualOutcome(last, step, normal_kpa, 0.5 * normal_kpa, 3, step > 7, 15, 0.1, 0.5)
        )
    writer.add_event(Event(1510, "gap", Message("text", text="No readings came for 12 s."), "warning"))
    writer.add_command(1500, "move", {"position_mm": 0.25}, "controller")
    writer.set_state(
        *(
            (State.COMPLETED, None)
            if finished >= last
            else (State.ABORTED, Message("text", text="The operator aborted it."))
        )
    )
    writer.close()
    return folder


def _consolidate(writer, start_s, keys):
    stage, time_s = keys["stage"], np.arange(0, 1500, 10.0)
    modes = np.pi * (np.arange(200)[:, None] + 0.5)
    settlement_mm = 0.2 * (1 - np.sum(2 / modes**2 * np.exp(-(modes**2) * time_s / 300), axis=0))
    for elapsed_s, mm in zip(time_s, settlement_mm, strict=True):
        place = {"step": 2 * stage - 1, "mm": 0.0, "kpa": 0.0, "vertical_mm": 0.2 * (stage - 1) + mm}
        writer.add_reading(*pair(start_s + elapsed_s, phase=Phase.CONSOLIDATING, **keys, **place))
    analysis = analyse_consolidation(time_s, settlement_mm, 20)
    writer.add_outcome(
        ConsolidationOutcome(stage, 2 * stage - 1, keys["normal_kpa"], start_s, 1500, 0.2, analysis)
    )
