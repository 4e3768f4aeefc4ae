"""The drift test, while the rig runs: a part of it that no longer keeps up with the others is a fault."""

import math

from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import DRIVE_POSITION, HORIZONTAL, NORMAL_FORCE, SHEAR_FORCE
from shearpilot.messages import Message
from shearpilot.monitor.debounce import Debounce
from shearpilot.monitor.evidence import DELAY_S, Evidence
from shearpilot.monitor.force_watches import normal_load_off
from shearpilot.monitor.watches import SensorWatch, Watches

COMPARED_EVERY_MM, COMPARED_EVERY_S = 0.02, 0.25  # two counts of a dial gauge; a stall takes seconds to show
# A gauge that is out by less than this fraction of the travel leaves doubt, once its stretch has ended.
FAULTY_SCALE, FAULTY_DRIFT_MM = 0.3, 0.1
UNCONFIRMED_MM = 0.2  # beyond the backlash, for a soft frame to take up the box's friction
MAX_STEPS_OWED = 20  # a drive may end a step or two short of each move
BACKWARD_STRESS_RATIO, MIN_STRESS_RATIO = 0.2, 0.02  # more than a box's friction; less than any soil
DEAD_LOAD_CELL_OF_BOX = 0.04  # any soil has taken up load within this travel
MIN_LOSS, READINGS_TO_LOSE_LOAD = 0.02, 3  # the first is the least that a plan may set
UNANSWERED_TRIM = 0.01  # of the first load, since an actuator's steps do not shrink with its load
TRIM_SETTLES_S = 12.0  # six of the regulator's periods
ACTUATOR_AGREES_WITHIN, ACTUATOR_DRIFTS_WITHIN = 0.04, 0.02  # the second moves φ' by about 0.6°


class Drift:
    """A two-sided CUSUM: the sum of the changes beyond their range, since that sum was last zero."""

    above = below = 0.0

    def add(self, change: float, low: float, high: float) -> float:
        self.above, self.below = max(0.0, self.above + change - high), max(0.0, self.below + low - change)
        return self.above + self.below


class Tracking:
    """Raises UnsafeError for what is plainly wrong, and leaves a doubt of what may be."""

    def __init__(self, evidence: Evidence, watches: Watches) -> None:
        self._evidence, self._rig, self._gauges = evidence, evidence.rig, evidence.gauges
        self._normal, self._has_gauge = watches.get(NORMAL_FORCE), HORIZONTAL in watches
        self.normal_noise_n = 0.0  # as it was before the drive set off
        gauge_mm = self._gauges.position_resolution_mm
        self.max_unconfirmed_mm = evidence.max_backlash_mm + max(UNCONFIRMED_MM, 20 * gauge_mm)
        self._drive_resolution_mm = self._rig.sensors[DRIVE_POSITION].resolution
        self._step_mm = max(0.001, 3 * self._drive_resolution_mm)
        self._moved_mm = max(0.01, 1.5 * gauge_mm)  # the least that is not noise
        self._owed, self._frame = Drift(), Drift()
        self._unanswered = Debounce(DELAY_S + self._rig.poll_period_s)  # The actuator is late too.
        self._drive = (-math.inf, 0.0)  # when and where it was last read
        self._start = self._compared = self._agreed = (0.0, 0.0, 0.0)  # the drive, the gauge and the force
        self._shear_cell = self._normal_cell = (math.nan, 0.0)  # a value, and its cause when it last changed
        self._direction = self._readings_off = 0
        self._fall_n = self._fastest_mm_per_min = 0.0  # the largest in this stretch of travel
        self._has_carried_load = False

    def turn(self) -> None:
        """A new stretch of travel begins."""
        self._direction, self._frame, self._has_carried_load = self._evidence.direction, Drift(), False
        self._fall_n = self._fastest_mm_per_min = 0.0
        self._start = self._compared = self._agreed = self._here()
        self._shear_cell = (math.nan, 0.0)
        self.normal_noise_n = self._normal.tolerance / 2 if self._normal else 0.0

    def check(self, is_watching: bool, is_under_way: bool) -> None:
        evidence, fresh = self._evidence, self._gauges.fresh
        if self._normal and NORMAL_FORCE in fresh and evidence.load.state.applied:
            self._check_normal_load(self._normal)
        drive_mm = fresh.get(DRIVE_POSITION)
        if drive_mm is None or evidence.time_s - self._drive[0] < COMPARED_EVERY_S:
            return
        self._check_drive(evidence.time_s, drive_mm)
        if is_under_way and abs(drive_mm - self._compared[0]) >= COMPARED_EVERY_MM and SHEAR_FORCE in fresh:
            self._check_shear_force(fresh[SHEAR_FORCE], drive_mm)
            if HORIZONTAL in fresh:
                self._check_frame()
            if HORIZONTAL in fresh or not self._has_gauge:
                self._compared = self._here()
        self._confirm_travel(is_watching)

    def _confirm_travel(self, is_watching: bool) -> None:
        """Travel that the gauge has not answered is kept in the checkpoint, so no resume clears it."""
        state, gauges = self._evidence.state, self._gauges
        if (gauge_mm := gauges.fresh.get(HORIZONTAL)) is None:
            return
        drive_mm = gauges.held[DRIVE_POSITION] - gauges.datum.drive_shift_mm
        if not (state.confirmed_mm and is_watching) or abs(gauge_mm - state.confirmed_mm[1]) > self._moved_mm:
            state.confirmed_mm = (drive_mm, gauge_mm)
        elif (unconfirmed_mm := abs(drive_mm - state.confirmed_mm[0])) > self.max_unconfirmed_mm:
            raise UnsafeError(Message("monitor_gauge_not_following", for_mm=unconfirmed_mm))

    def compare_actuator(self) -> None:
        """The regulator accepts the load cell, so a wrong cell shows only in the trim that it asks for."""
        evidence, state, trim = self._evidence, self._evidence.state, self._evidence.load.state.trim
        if not self._normal or self._rig.dead_weights or evidence.height_steers_load:
            return
        state.first_trim = trim if state.first_trim is None else state.first_trim
        blur = self.normal_noise_n / evidence.first_load_n / 2
        if abs(trim) > ACTUATOR_AGREES_WITHIN + blur:
            evidence.findings.doubt(Message("monitor_actuator_disagrees", by_fraction=abs(trim)))
        elif (drift := abs(trim - state.first_trim)) > ACTUATOR_DRIFTS_WITHIN + blur:
            evidence.findings.doubt(Message("monitor_actuator_drifted", by_fraction=drift))

    def _here(self) -> tuple[float, float, float]:
        held = self._gauges.held
        return held[DRIVE_POSITION], held[HORIZONTAL], held[SHEAR_FORCE]

    def _check_normal_load(self, cell: SensorWatch) -> None:
        evidence, load, force_n = self._evidence, self._evidence.load, cell.value
        target_n, trim = load.state.target_n, load.state.trim
        if evidence.state.first_trim is None and evidence.time_s > evidence.loaded_s + TRIM_SETTLES_S > 0:
            evidence.state.first_trim = trim
        off_n = abs(force_n - target_n)
        is_off = off_n > MIN_LOSS * target_n and off_n > max(load.allowed_loss_n(target_n), cell.floor)
        self._readings_off = self._readings_off + 1 if is_off else 0
        if self._readings_off >= READINGS_TO_LOSE_LOAD:
            raise UnsafeError(normal_load_off(force_n, target_n))
        if force_n != self._normal_cell[0]:
            self._normal_cell = (force_n, trim)
        unanswered_n = abs(trim - self._normal_cell[1]) * target_n - UNANSWERED_TRIM * evidence.first_load_n
        is_unanswered = unanswered_n > 0 and unanswered_n > max(load.near_n, 1.2 * cell.resolution)
        if self._unanswered.lasting(is_unanswered or None, evidence.time_s):
            raise UnsafeError(Message("monitor_normal_force_frozen", force_n=force_n))

    def _check_drive(self, time_s: float, drive_mm: float) -> None:
        """The drive's residual: the travel that its moves asked for, less the travel that it made."""
        (last_s, last_mm), self._drive = self._drive, (time_s, drive_mm)
        move, dt_s, moved_mm = self._evidence.motion.sent, time_s - last_s, abs(drive_mm - last_mm)
        if not move or dt_s == math.inf:
            self._owed = Drift()
            return
        left_mm = abs(move.position_mm - drive_mm)
        due_mm = min(left_mm, move.rate_mm_per_min / 60 * dt_s)
        if left_mm <= self._drive_resolution_mm:
            due_mm = 0.0
        owed_mm = self._owed.add(due_mm, -math.inf, 10 * moved_mm)  # A tenth of its rate is no stall.
        if owed_mm > MAX_STEPS_OWED * self._step_mm and owed_mm > 3 * self._rig.stale_after_s * due_mm / dt_s:
            raise UnsafeError(Message("monitor_drive_stalled", at_mm=drive_mm))
        if self._evidence.shearing and not self._has_gauge:  # A count that outruns its motor has been behind.
            self._fastest_mm_per_min = max(self._fastest_mm_per_min, move.rate_mm_per_min)
            max_mm = self._fastest_mm_per_min / 60 * (dt_s + self._rig.stale_after_s) + COMPARED_EVERY_MM
            if moved_mm > max_mm + self._step_mm:
                self._evidence.findings.doubt(Message("monitor_count_leapt", by_mm=moved_mm))

    def _check_shear_force(self, force_n: float, drive_mm: float) -> None:
        gauges, direction, shearing = self._gauges, self._direction, self._evidence.shearing
        backlash_mm, box_mm = self._evidence.max_backlash_mm, self._evidence.plan.box.size_mm
        against_n = min(0.0, direction * self._start[2]) - direction * force_n
        if against_n > gauges.force_n(max(5.0, BACKWARD_STRESS_RATIO * gauges.normal_stress_kpa)):
            raise UnsafeError(Message("monitor_shear_force_reversed"))
        if force_n != self._shear_cell[0]:
            self._shear_cell = (force_n, drive_mm)
        elif abs(drive_mm - self._shear_cell[1]) > backlash_mm + DEAD_LOAD_CELL_OF_BOX * box_mm:
            raise UnsafeError(Message("monitor_shear_force_frozen", force_n=force_n))
        if shearing and not self._has_carried_load:
            self._has_carried_load = gauges.shear_stress_kpa > MIN_STRESS_RATIO * shearing.normal_stress_kpa
            is_far = gauges.displacement_mm > backlash_mm + shearing.limit_mm / 6
            if is_far and not self._has_carried_load:
                raise UnsafeError(Message("monitor_no_shear_load"))

    def _check_frame(self) -> None:
        """The frame's residual: the gauge lags the drive only by the compliance, and by the backlash."""
        evidence, here, way = self._evidence, self._here(), self._direction
        drive_mm, gauge_mm, force_n = (way * (here[i] - self._compared[i]) for i in range(3))
        # Backlash is crossed as the force passes zero, or at the turn if it lies behind a screw that locks.
        forces_n = (self._compared[2], here[2])
        is_unloaded = min(forces_n) < evidence.seated_n and max(forces_n) > -evidence.seated_n
        if is_unloaded or abs(here[1] - self._start[1]) <= self._moved_mm:
            self._frame, self._agreed = Drift(), here
            return
        self._fall_n = max(self._fall_n, -force_n)  # Its gauge and its load cell may show a slip in turn.
        compliance_mm, scale_mm = evidence.max_mm_per_n * force_n, FAULTY_SCALE * abs(drive_mm)
        low_mm, high_mm = min(0.0, compliance_mm), min(max(0.0, compliance_mm), abs(drive_mm))
        drift_mm = self._frame.add(drive_mm - gauge_mm, low_mm - scale_mm, high_mm + scale_mm)
        allowed_mm = FAULTY_DRIFT_MM * evidence.scale + 2 * self._moved_mm + evidence.recent_mm
        if not drift_mm:
            self._agreed = here
        elif drift_mm > allowed_mm + evidence.max_mm_per_n * self._fall_n:
            drive_mm, gauge_mm = way * (here[0] - self._agreed[0]), way * (here[1] - self._agreed[1])
            if gauge_mm < -drive_mm / 2:
                raise UnsafeError(Message("monitor_gauge_reversed"))
            if gauge_mm < drive_mm / 4:
                raise UnsafeError(Message("monitor_gauge_not_following", for_mm=drive_mm))
            raise UnsafeError(gauge_disagrees(gauge_mm, drive_mm, self._rig.drive.kind))


def gauge_disagrees(gauge_mm: float, drive_mm: float, kind: str) -> Message:
    return Message("monitor_gauge_disagrees", gauge_mm=gauge_mm, drive_mm=drive_mm, kind=kind)
