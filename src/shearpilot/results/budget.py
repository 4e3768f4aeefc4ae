"""The uncertainty budget of the peak envelope: what each source does to the strength in mid-range.

The envelope's intervals hold the prediction, the scatter and a fixed allowance for the apparatus. The other
terms are what the records tell of that apparatus, to show whether the allowance is enough.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from scipy.special import ndtri

from shearpilot.messages import Message
from shearpilot.results.peaks import final_peak, line_through
from shearpilot.results.report_data import ReportData
from shearpilot.soil.line_fit import UPPER_QUANTILE

# From the limit of an error that is equally likely anywhere within it, to the reach of a 90 % interval.
LIMIT_TO_REACH = float(ndtri(UPPER_QUANTILE)) / math.sqrt(3)
BOX_TOLERANCE_MM = 0.1  # assumed: a calliper's
ZERO_CODES = ("zero_corrected", "zero_drifted", "zero_not_found", "zero_still_drifting")


class Term(NamedTuple):
    name: str
    fraction: float | None  # of the strength, at 90 %. None if it is not known
    basis: Message


@dataclass(frozen=True)
class Budget:
    normal_stress_kpa: float
    strength_kpa: float
    in_the_intervals: list[Term]
    total: float  # of those: how far the strength may be too high
    allowance: float
    apparatus: list[Term]

    @property
    def known_apparatus(self) -> float:
        return math.hypot(*(term.fraction or 0.0 for term in self.apparatus))


def budget_of(data: ReportData) -> Budget | None:
    results = data.results
    line = line_through([final_peak(stage) for stage in results.usable_stages], bool(results.cohesion_fixed))
    if line is None or results.lower_bound_envelope is None:
        return None
    normal_kpa = float(line.normal_kpa.mean())
    weights = line.weights_at(normal_kpa)
    if (strength_kpa := line.value(weights)) <= 0:
        return None
    reach, predicted = line.reach(weights), [stage.stage for stage in results.predicted_stages]
    scatter = Message("uncertainty_scatter", count=len(line.peaks_kpa))
    terms = [
        Term(
            "Prediction",
            reach.prediction_below / strength_kpa,
            Message("uncertainty_prediction", stages=predicted),
        ),
        Term("Scatter of specimens", reach.scatter / strength_kpa, scatter),
        Term("Allowance for the apparatus", reach.apparatus / strength_kpa, Message("uncertainty_allowance")),
    ]
    apparatus = _Apparatus(
        data, strength_kpa, line.value(line.slope_weights), line.value(line.cohesion_weights)
    )
    return Budget(
        normal_kpa,
        strength_kpa,
        terms,
        reach.below / strength_kpa,
        reach.apparatus / strength_kpa,
        list(apparatus.terms()),
    )


@dataclass(frozen=True)
class _Apparatus:
    data: ReportData
    strength_kpa: float
    slope: float
    cohesion_kpa: float

    def terms(self) -> Iterator[Term]:
        yield from self._of_load_cell("Shear", "shear_force", 1.0)
        yield from self._of_load_cell("Normal", "normal_force", abs(self.slope))
        yield self._area()
        yield self._normal_load()
        fraction, drift_n = self._worst([_zero_drift_n(part) for part in self.data.sources], 1.0)
        yield Term("Zero of the shear load cell", fraction, Message("uncertainty_zero", drift_n=drift_n))

    def _of_load_cell(self, name: str, role: str, effect: float) -> Iterator[Term]:
        """`effect` is the change of the strength for a unit change of that stress."""
        parts = self.data.sources
        fraction, error_n = self._worst([_calibration_error_n(part, role) for part in parts], effect)
        yield Term(
            f"{name} load cell, calibration", fraction, Message("uncertainty_calibration", error_n=error_n)
        )
        fraction, step_n = self._worst([_step_n(part, role) for part in parts], effect / 2)
        yield Term(
            f"{name} load cell, resolution", fraction, Message("uncertainty_resolution", step_n=step_n)
        )

    def _worst(self, errors_n: Sequence[float | None], effect: float) -> tuple[float | None, float | None]:
        """The largest effect among the sources, and its force. It is known only if every source tells it."""
        errors = []
        for part, error_n in zip(self.data.sources, errors_n, strict=True):
            if part.run is None or error_n is None:
                return None, None
            errors.append((1000 * error_n / part.run.plan.box.area_mm2, error_n))
        error_kpa, error_n = max(errors)
        return LIMIT_TO_REACH * effect * error_kpa / self.strength_kpa, error_n

    def _area(self) -> Term:
        """An error of the area scales both stresses, so it moves c' and leaves φ'."""
        boxes = [part.details.box for part in self.data.sources]
        if not all(boxes):
            return Term("Area of the box", None, Message("uncertainty_area", tolerance_mm=None))
        side_mm = min(min(box.length_mm, box.width_mm) for box in boxes if box)
        error_kpa = abs(self.cohesion_kpa) * 2 * BOX_TOLERANCE_MM / side_mm
        basis = Message("uncertainty_area", tolerance_mm=BOX_TOLERANCE_MM)
        return Term("Area of the box", LIMIT_TO_REACH * error_kpa / self.strength_kpa, basis)

    def _normal_load(self) -> Term:
        """The envelope uses a measured load, which leaves only the load cell's errors."""
        is_measured = all(_sensor(part, "normal_force") for part in self.data.sources)
        basis = Message("uncertainty_normal_load", is_measured=is_measured)
        return Term("Normal load", 0.0 if is_measured else None, basis)


def _sensor(part: ReportData, role: str) -> dict[str, Any]:
    """Its table in the rig file. Empty if there is none."""
    return (part.run.rig_document.get("rig", {}).get(role) if part.run else None) or {}


def _calibration_error_n(part: ReportData, role: str) -> float | None:
    error_n: float | None = (_sensor(part, role).get("calibration") or {}).get("max_residual")
    return error_n


def _step_n(part: ReportData, role: str) -> float | None:
    """As a frame check measured it, or else as the instrument's profile and the calibration give it."""
    if not (part.run and (sensor := _sensor(part, role))):
        return None
    document = part.run.rig_document
    checks = sorted(document["rig"].get("frame_checks") or (), key=lambda check: check["date"])
    if measured := [check["resolution"][role] for check in checks if role in check.get("resolution", {})]:
        return float(measured[-1])
    inputs = document.get("profiles", {}).get(sensor.get("instrument"), {}).get("inputs", {})
    own = inputs.get(sensor.get("input"), {})
    if calibration := sensor.get("calibration"):
        n_per_raw = abs(calibration["coefficients"][1])
    else:
        n_per_raw = {"N": 1.0, "kN": 1000.0}.get(own.get("unit"), 0.0)
    return n_per_raw * (own.get("resolution") or 0.0) or None


def _zero_drift_n(part: ReportData) -> float | None:
    """The largest that a check found after a stage. One found before a stage was corrected in time."""
    monitor = ((part.run and part.run.checkpoint()) or {}).get("integrity", {})
    if not monitor.get("later_findings") or "verdict_zero_unchecked" in part.results.unchecked_codes:
        return None
    reasons = (finding.reason for stage in part.results.usable_stages for finding in stage.findings)
    drifts_n = (
        each.params["by_n"]
        for each in reasons
        if each.code in ZERO_CODES and not each.params.get("is_before")
    )
    return max((abs(drift_n) for drift_n in drifts_n if isinstance(drift_n, int | float)), default=0.0)
