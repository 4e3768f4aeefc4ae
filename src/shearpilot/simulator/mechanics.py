"""What lies between the motor and the specimen: backlash, a spring, and the box's friction."""

from shearpilot.simulator.frame_model import FrameModel

FRICTION_GRIP_MM = 0.01  # friction builds up over this much movement


class Spring:
    """Joints that rub give their deflection back late, so it is larger on unloading than on loading."""

    def __init__(self, compliance_mm_per_kn: float, hysteresis_fraction: float) -> None:
        self._mm_per_n = compliance_mm_per_kn / 1000
        self._lag = 1 + 2 * hysteresis_fraction
        self._joints_n = 0.0  # the force that the joints, which are half of the spring, have followed
        self.max_mm_per_n = self._mm_per_n * (1 + hysteresis_fraction)

    def deflect(self, force_n: float) -> float:
        lagging_n = force_n * self._lag
        if force_n >= 0:
            self._joints_n = min(max(self._joints_n, force_n), lagging_n)
        else:
            self._joints_n = min(max(self._joints_n, lagging_n), force_n)
        return self._mm_per_n * (force_n + self._joints_n) / 2


class DriveTrain:
    """It pushes at the front of its backlash and pulls at the back. In between, the box is free."""

    def __init__(self, model: FrameModel) -> None:
        self.backlash_mm = model.backlash_mm
        self.friction_n = 0.0  # positive where it resists forward movement
        self.friction_n_per_mm = model.box_friction_n / FRICTION_GRIP_MM
        self._max_friction_n = model.box_friction_n
        self._spring = Spring(model.compliance_mm_per_kn, model.hysteresis_fraction)
        self._lead_mm = model.seated_fraction * model.backlash_mm  # of the drive, over the box

    def drive(self, distance_mm: float) -> None:
        self._lead_mm += distance_mm

    def slide(self, distance_mm: float) -> None:
        self._lead_mm -= distance_mm
        if limit_n := self._max_friction_n:
            friction_n = self.friction_n + distance_mm * self.friction_n_per_mm
            self.friction_n = min(max(friction_n, -limit_n), limit_n)

    def slide_to_balance_mm(self, force_n: float, n_per_mm: float, max_n_per_mm: float) -> float:
        """How far the box must move, if it resists with `force_n` and that grows by `n_per_mm`."""
        spare_mm = self._lead_mm - self._spring.deflect(force_n)
        softness = 1 + self._spring.max_mm_per_n * n_per_mm
        free_mm = -force_n / max_n_per_mm if max_n_per_mm else 0.0
        return min(max(free_mm, (spare_mm - self.backlash_mm) / softness), spare_mm / softness)
