"""Fit a sensor's calibration to known values, zero it, or go back to an earlier one."""

import datetime
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from shearpilot.core.errors import InputError, RigError
from shearpilot.core.schema import validate
from shearpilot.core.signals import NORMAL_FORCE, SHEAR_FORCE
from shearpilot.devices.rig import Rig
from shearpilot.devices.scales import UNIT_FACTORS, Polynomial
from shearpilot.devices.schema.rig import Calibration
from shearpilot.devices.setup import RigSetup, load_log
from shearpilot.messages import Message, Quantity
from shearpilot.messages.units import SI, Units
from shearpilot.runtime.commissioning.connection import Mean, key_of, look

Point = tuple[float, float]  # a raw value, and the known value in N or mm
MIN_STEPS = 20  # of the sensor's resolution or scatter, between the lowest and the highest point
_NUMBER = r"[-+]?(?:\d{1,15}[.,]?\d{0,20}|[.,]\d{1,20})(?:[eE][-+]?\d)?"
# A mass stands for its weight. The two letters mu look alike, and keyboards have either.
_OTHER_SPELLINGS = {"kg": "kgf", "lb": "lbf", "\u00b5m": "um", "\u03bcm": "um"}
LARGE_CHANGE = 0.02  # of the range that is compared
LARGEST_ZERO_SHIFT = 0.05  # of the rig's force limit
_ZEROED = re.compile(r"(, )?zeroed \d{4}-\d\d-\d\d$")


def sensor_role(setup: RigSetup, name: str) -> str:
    key = name if name in setup.sensors else name.lower().replace("-", "_").replace(" ", "_")
    if key not in setup.sensors:
        raise InputError(Message("calibrate_unknown_sensor", name=name, sensors=list(setup.sensors)))
    return key


def parse_known_value(text: str, own_unit: str, units: Units = SI) -> float:
    """In the sensor's own unit. A number alone is in the unit that the reader is shown."""
    factors, shown = UNIT_FACTORS.get(own_unit, {own_unit: 1.0}), units.of(own_unit)
    match = re.fullmatch(rf"({_NUMBER})\s*(\D.*)?", text.strip().replace("−", "-"))
    if match and not match[2]:
        return _number(match[1]) * shown.size
    unit = match[2] if match else ""
    if own_unit in UNIT_FACTORS:  # Among forces, or among lengths, letter case tells no two units apart.
        unit = (_OTHER_SPELLINGS | {name.lower(): name for name in factors}).get(unit.lower(), unit)
    if not match or unit not in factors:
        raise InputError(
            Message(
                "calibrate_value_not_understood", text=text.strip(), unit=shown.symbol, units=list(factors)
            )
        )
    return _number(match[1]) * factors[unit]


def parse_point(text: str, unit: str) -> Point:
    raw, equals, known = text.partition("=")
    if not equals or not re.fullmatch(_NUMBER, raw.strip()):
        raise InputError(Message("calibrate_point_not_understood", "--point", text=text))
    return _number(raw.strip()), parse_known_value(known, unit)


def _number(text: str) -> float:
    """A comma is a decimal mark, unless it could as well mark thousands."""
    decimal = text.replace(",", ".")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        raise InputError(Message("calibrate_number_ambiguous", whole=text.replace(",", ""), decimal=decimal))
    return float(decimal)


async def measure(rig: Rig, role: str) -> Mean:
    seen, channel = await look(rig), key_of(rig.setup, role)
    if channel not in seen.means:
        raise RigError(Message("calibrate_no_value", sensor=_named(role), problem=seen.problems[channel]))
    return seen.means[channel]


def fit(
    setup: RigSetup,
    role: str,
    points: Sequence[Point],
    degree: int,
    reference: str,
    raw_scatter: float = 0.0,
    due: datetime.date | None = None,
) -> Calibration:
    raws, known = np.array(points, dtype=float).reshape(-1, 2).T
    if min(len(set(raws)), len(set(known))) <= degree:
        raise InputError(Message("calibrate_too_few_points", degree=degree, minimum=degree + 1))
    if np.ptp(raws) < MIN_STEPS * max(setup.sensors[role].source.step, raw_scatter):
        raise InputError(Message("calibrate_range_too_small", sensor=_named(role)))
    curve = np.polynomial.Polynomial.fit(raws, known, degree)
    slopes = curve.deriv()(np.linspace(raws.min(), raws.max(), 200))
    if slopes.min() * slopes.max() <= 0:
        raise InputError(Message("calibrate_curve_turns_back"))
    constant, *rest = map(float, curve.convert().coef)
    residual = float(np.abs(curve(raws) - known).max())
    fitted = {  # The rounding hides the error of the arithmetic, such as a zero of 4e-14 N.
        "coefficients": _before_reversing(setup, role, [round(constant, 10), *rest]),
        "date": datetime.date.today(),
        "due": due,
        "reference": reference,
        "max_residual": round(residual, 10) if len(points) > degree + 1 else None,
        "points": points,
    }
    return validate(Calibration, fitted, Message("calibrate_fit"))


def residuals(setup: RigSetup, role: str, calibration: Calibration) -> list[float]:
    scale = Polynomial(tuple(_before_reversing(setup, role, calibration.coefficients)))
    return [scale(raw) - known for raw, known in calibration.points]


def require_close_fit(calibration: Calibration, tolerance_percent: float, unit: str) -> None:
    known = [value for _, value in calibration.points]
    residual = calibration.max_residual or 0.0
    if known and not 100 * residual <= tolerance_percent * (max(known) - min(known)):
        off_by = Quantity(residual, unit)
        raise InputError(
            Message("calibrate_point_off_the_fit", residual=off_by, tolerance_percent=tolerance_percent)
        )


def large_change(setup: RigSetup, role: str, calibration: Calibration) -> Message | None:
    """Where the new calibration differs most from the present one, if that is more than drift."""
    sensor = setup.sensors[role]
    if not sensor.calibrated:
        return None
    old, new = sensor.scale, Polynomial(tuple(_before_reversing(setup, role, calibration.coefficients)))
    raws = list(calibration.covered_raws or (old.inverse(0.0), old.inverse(1.0)))
    if sensor.unit == "N":  # A few points near zero can be far out under a real load.
        limits = setup.file.limits
        is_normal = sensor.channel is NORMAL_FORCE
        raws.append(old.inverse(limits.max_normal_force_n if is_normal else limits.max_shear_force_n))
    shift = new(raws[0]) - old(raws[0]) if sensor.unit == "mm" else 0.0  # A gauge's zero is anywhere.
    worst = max(raws, key=lambda raw: abs(new(raw) - old(raw) - shift))
    if abs(new(worst) - old(worst) - shift) <= LARGE_CHANGE * np.ptp([old(raw) for raw in raws]):
        return None
    now, then = Quantity(old(worst), sensor.unit), Quantity(new(worst), sensor.unit)
    return Message("calibrate_large_change", now=now, then=then)


def cautions(setup: RigSetup, role: str, calibration: Calibration) -> list[Message]:
    """What a person should see before a new fit is saved."""
    unproven = Message("calibrate_no_spare_point") if calibration.max_residual is None else None
    return list(filter(None, [large_change(setup, role, calibration), unproven]))


def histories(rig_path: Path) -> dict[str, dict[int, Calibration]]:
    """Each sensor's, by number. 0 is the rig file's own, or the instrument's own unit, if there is one."""
    wiring, log = load_log(rig_path)
    found: dict[str, dict[int, Calibration]] = {role: {} for role in wiring.sensors}
    for role, sensor in wiring.sensors.items():
        if sensor.calibrated:
            own_unit = Calibration(coefficients=_before_reversing(wiring, role, sensor.scale.coefficients))
            found[role][0] = sensor.settings.calibration or own_unit
        found[role] |= {number: entry.calibration for number, entry in enumerate(log.history(role), 1)}
    return found


def earlier(rig_path: Path, role: str, number: int) -> Calibration:
    """It keeps its date, so that it is due when it always was."""
    if number not in (known := histories(rig_path)[role]):
        raise InputError(Message("calibrate_no_such_entry", number=number, sensor=_named(role)))
    return known[number]


def save(rig_path: Path, role: str, calibration: Calibration) -> Path:
    log = load_log(rig_path)[1]
    log.add_calibration(role, calibration)
    return log.path


def zeroed(setup: RigSetup, role: str, raw: float) -> Calibration:
    """The date stays that of the slope, which a zero does not renew."""
    sensor = setup.sensors[role]
    if doubt := setup.doubts.get(role):  # A zero would hide it.
        raise InputError(doubt.at(sensor.key))
    if not sensor.calibrated:
        raise InputError(Message("calibrate_nothing_to_zero", sensor=_named(role)))
    limits, reads = setup.file.limits, sensor.scale(raw)
    ranges_n = {SHEAR_FORCE: limits.max_shear_force_n, NORMAL_FORCE: limits.max_normal_force_n}
    range_n = sensor.channel and ranges_n.get(sensor.channel)
    if range_n and abs(reads) > LARGEST_ZERO_SHIFT * range_n:
        raise InputError(Message("calibrate_zero_too_far", sensor=_named(role), reads_n=reads))
    constant, *rest = sensor.scale.coefficients
    coefficients = _before_reversing(setup, role, [constant - reads, *rest])
    calibration: Calibration = sensor.settings.calibration or Calibration(coefficients=coefficients)
    notes = [_ZEROED.sub("", calibration.reference), f"zeroed {datetime.date.today()}"]
    changes = {"coefficients": coefficients, "reference": ", ".join(filter(None, notes))}
    return calibration.model_copy(update=changes | {"points": [], "raw_span": calibration.covered_raws})


def _named(role: str) -> Message:
    return Message("sensor_role", role=role)


def _before_reversing(setup: RigSetup, role: str, coefficients: Sequence[float]) -> list[float]:
    return [0.0 - c if setup.sensors[role].settings.reversed else c for c in coefficients]
