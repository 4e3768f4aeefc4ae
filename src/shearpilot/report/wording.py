"""Phrases that the plots, the report and the certificate share."""

from shearpilot.messages.labels import label
from shearpilot.messages.units import ANGLE, MISSING, Units
from shearpilot.plan.states import State
from shearpilot.results.details import BoxSize
from shearpilot.results.model import Results
from shearpilot.soil.envelope import Envelope, LowerBound


def strength(envelope: Envelope | LowerBound, units: Units) -> str:
    return f"c' = {units.stress.text(envelope.cohesion_kpa)}, φ' = {ANGLE.text(envelope.friction_angle_deg)}"


def predicted_fraction(results: Results) -> str:
    with_peaks = len(results.usable_stages)
    if predicted := len(results.predicted_stages):
        return label("peaks_predicted", predicted=predicted, count=with_peaks)
    return label("all_peaks_measured")


def early_ending(results: Results) -> str | None:
    if results.state is State.COMPLETED:
        return None
    return label("test_ended", state=results.state) if results.state.has_ended else label("test_not_finished")


def box_in_words(box: BoxSize | None, units: Units) -> str:
    if box is None:
        return label("not_stated")
    size = f"{units.length.number(box.length_mm)} × {units.length.text(box.width_mm)}"
    if box.is_round:
        size = label("round_box", diameter=units.length.text(box.length_mm))
    if box.gap_mm is None:
        return size
    return label("box_with_gap", size=size, gap=units.length.text(box.gap_mm))


def yes_or_no(answer: bool | None) -> str:
    return MISSING if answer is None else label("yes_or_no", answer=answer)


def elapsed(time_s: float) -> str:
    minutes, seconds = divmod(round(time_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
