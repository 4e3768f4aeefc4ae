"""A test's status in words, for the live panel and for plain lines alike."""

from shearpilot.control.status import Status
from shearpilot.plan.states import State
from shearpilot.predict.estimate import Estimate


def duration(seconds: float) -> str:
    minutes, hours = round(seconds / 60), seconds / 3600
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{minutes} min" if minutes < 120 else f"{hours:.1f} h" if hours < 48 else f"{hours / 24:.1f} days"


def timestamp(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60:3d}:{minutes % 60:02d}:{second:02d}"


def where(status: Status) -> str:
    doing = status.phase if status.state is State.RUNNING else f"{status.phase}, {status.state.upper()}"
    return f"Stage {status.stage} of {status.stage_count}, {status.target_normal_stress_kpa:g} kPa: {doing}"


def measurements(status: Status) -> str:
    if not (sample := status.sample):
        return "no readings yet"
    parts = [
        (sample.displacement_mm, "displacement {:z.3f} mm"),
        (sample.shear_stress_kpa, "shear {:z.1f} kPa"),
        (sample.normal_stress_kpa, "normal {:z.1f} kPa"),
        (sample.vertical_mm, "vertical {:z.3f} mm"),
    ]
    return ", ".join(form.format(value) for value, form in parts if value is not None)


def prediction(estimate: Estimate) -> str:
    peak = f"{estimate.peak_shear_stress_kpa:.1f} kPa"
    if estimate.measured:
        return f"measured peak {peak} at {estimate.peak_displacement_mm:.2f} mm"
    low, high = estimate.peak_shear_stress_interval_kpa
    flags = f" ({'; '.join(estimate.flags)})" if estimate.flags else ""
    return (
        f"predicted peak {peak} (90 %: {low:.1f} to {high:.1f}) "
        f"at {estimate.peak_displacement_mm:.2f} mm{flags}"
    )


def outlook(status: Status) -> str:
    parts = []
    if status.progress is not None:
        goal = f" of the way to the stop at {status.planned_stop_mm:.2f} mm" if status.planned_stop_mm else ""
        parts.append(f"{100 * status.progress:.0f} %{goal}")
    if status.test_remaining_s is not None:
        parts.append(f"about {duration(status.test_remaining_s)} of test time left")
    return ", ".join(parts)
