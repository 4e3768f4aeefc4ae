"""Fit a sensor's calibration to known values."""

import datetime
import re
from collections.abc import Sequence

import numpy as np

from shearpilot.core.errors import InputError, RigError
from shearpilot.core.schema import validate
from shearpilot.core.signals import NORMAL_FORCE, SHEAR_FORCE
from shearpilot.devices.rig import Rig
from shearpilot.devices.scales import UNIT_FACTORS, Polynomial
from shearpilot.devices.schema.rig import Calibration
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message, Quantity
from shearpilot.runtime.commissioning.connection import Mean, key_of, look

Point = tuple[float, float]  # a raw value, and the known value in N or mm
MIN_STEPS = 20  # of the sensor's resolution or scatter, between the lowest and the highest point
_NUMBER = r"[-+]?(?:\d{1,15}\.?\d{0,20}|\.\d{1,20})(?:[eE][-+]?\d)?"
LARGEST_ZERO_SHIFT = 0.05  # of the rig's force limit
_ZEROED = re.compile(r"(, )?zeroed \d{4}-\d\d-\d\d$")


def sensor_role(setup: RigSetup, name: str) -> str:
    key = name if name in setup.sensors else name.lower().replace("-", "_").replace(" ", "_")
    if key not in setup.sensors:
        raise InputError(Message("calibrate_unknown_sensor", name=name, sensors=list(setup.sensors)))
    return key


def parse_known_value(text: str, own_unit: str) -> float:
    """A number in the sensor's unit, or with a unit of its own. kg means the weight of that mass."""
    factors = UNIT_FACTORS.get(own_unit, {own_unit: 1.0})
    match = re.fullmatch(rf"\s*({_NUMBER})\s*([a-zA-Z]*)\s*", text)
    unit = {"": own_unit, "kg": "kgf"}.get(match[2], match[2]) if match else ""
    if not match or unit not in factors:
        raise InputError(
            Message("calibrate_value_not_understood", text=text.strip(), unit=own_unit, units=list(factors))
        )
    return float(match[1]) * factors[unit]


def parse_point(text: str, unit: str) -> Point:
    raw, equals, known = text.partition("=")
    if not equals or not re.fullmatch(_NUMBER, raw.strip()):
        raise InputError(Message("calibrate_point_not_understood", "--point", text=text))
    return float(raw), parse_known_value(known, unit)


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
    fitted = {
        "coefficients": _before_reversing(setup, role, curve.convert().coef.tolist()),
        "date": datetime.date.today(),
        "due": due,
        "reference": reference,
        "max_residual": float(np.abs(curve(raws) - known).max()) if len(points) > degree + 1 else None,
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


def zeroed(setup: RigSetup, role: str, raw: float) -> Calibration:
    """The date stays that of the slope, which a zero does not renew."""
    sensor = setup.sensors[role]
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
