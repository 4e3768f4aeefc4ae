"""The corrections that a new run takes from its rig's frame check."""

import datetime
from collections.abc import Iterator
from typing import get_args

from shearpilot.devices.schema.frame_check import latest_with
from shearpilot.devices.schema.rig import USUAL_VALIDITY
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message
from shearpilot.plan.model import CorrectionKey, Measured, Plan


def with_frame_check(plan: Plan, setup: RigSetup) -> Plan:
    """The values go into the run's own plan, so that a later check changes neither its resume nor results."""
    checks = [check for check in setup.frame_checks if check.is_for_box(plan.box.size_mm)]
    own = plan.corrections.own_values
    values: dict[str, object] = {key: own.get(key, 0.0) for key in get_args(CorrectionKey)}
    measured = []
    for key, key_of_check in _wanted(plan, setup):
        if (check := latest_with(key_of_check, checks)) and (value := getattr(check, key_of_check)):
            values[key] = value
            measured.append(Measured(key=key, value=value, date=check.date))
    corrections = plan.corrections.model_copy(update=values | {"measured": tuple(measured)})
    return plan.model_copy(update={"corrections": corrections})


def frame_check_warnings(plan: Plan, setup: RigSetup) -> Iterator[Message]:
    checks = [check for check in setup.frame_checks if check.is_for_box(plan.box.size_mm)]
    keys = [key for _, key in _wanted(plan, setup)]
    if any(latest_with(key, setup.frame_checks) and not latest_with(key, checks) for key in keys):
        yield Message("frame_check_of_other_box", box_mm=plan.box.size_mm)
    dates = [each.date for each in with_frame_check(plan, setup).corrections.measured]
    if dates and datetime.date.today() - min(dates) > USUAL_VALIDITY:
        yield Message("frame_check_old", date=min(dates))


def _wanted(plan: Plan, setup: RigSetup) -> list[tuple[CorrectionKey, str]]:
    """Each correction that the plan leaves to the frame check, with its key there."""
    keys: dict[CorrectionKey, str] = {"box_friction_n": "box_friction_n"}
    if setup.file.vertical_gauge:
        keys["vertical_compliance_mm_per_kn"] = "vertical_compliance_mm_per_kn"
    if not setup.file.horizontal_gauge:  # A gauge on the box does not see the drive train.
        keys["horizontal_compliance_mm_per_kn"] = "compliance_mm_per_kn"
    if not plan.corrections.use_frame_check:
        return []
    return [(key, in_check) for key, in_check in keys.items() if key not in plan.corrections.own_values]
