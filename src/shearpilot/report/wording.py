"""Phrases that the plots, the report and the certificate share."""

from shearpilot.messages.units import ANGLE, Units
from shearpilot.plan.states import State
from shearpilot.results.details import BoxSize
from shearpilot.results.model import Results
from shearpilot.soil.envelope import Envelope, LowerBound


def strength(envelope: Envelope | LowerBound, units: Units) -> str:
    return f"c' = {units.stress.text(envelope.cohesion_kpa)}, φ' = {ANGLE.text(envelope.friction_angle_deg)}"


def predicted_fraction(results: Results) -> str:
    with_peaks = len(results.usable_stages)
    if predicted := len(results.predicted_stages):
        return f"{predicted} of {with_peaks} peaks predicted"
    return "all peaks measured"


def early_ending(results: Results) -> str | None:
    if results.state is State.COMPLETED:
        return None
    return f"Test {results.state}" if results.state.has_ended else "Test not finished"


def box_in_words(box: BoxSize | None, units: Units) -> str:
    if box is None:
        return "not stated"
    gap = "" if box.gap_mm is None else f", gap {units.length.text(box.gap_mm)}"
    if box.is_round:
        return f"round, {units.length.text(box.length_mm)} across{gap}"
    return f"{units.length.number(box.length_mm)} × {units.length.text(box.width_mm)}{gap}"


def elapsed(time_s: float) -> str:
    minutes, seconds = divmod(round(time_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
