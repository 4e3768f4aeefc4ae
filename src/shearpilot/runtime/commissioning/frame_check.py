"""Measure the frame itself: with a steel dummy in the box, and with the box empty."""

import datetime
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from pydantic import computed_field

from shearpilot.core.errors import InputError, RigError
from shearpilot.core.schema import Settings
from shearpilot.core.signals import (
    DRIVE_POSITION,
    HORIZONTAL,
    NORMAL_FORCE,
    SHEAR_FORCE,
    VERTICAL,
    Channel,
    Reading,
    SetNormalForce,
)
from shearpilot.devices.rig import Rig
from shearpilot.devices.schema.frame_check import MAX_COMPLIANCE_MM_PER_KN, BoxSize, FrameCheck, findings_of
from shearpilot.devices.schema.rig import SENSOR_CHANNELS
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message
from shearpilot.messages.message import codes_of
from shearpilot.runtime.commissioning import frame_fits
from shearpilot.runtime.commissioning.frame_loading import (
    FASTEST_MM_PER_MIN,
    LONGEST_MOVE_MM,
    FrameLoader,
    Means,
    NotAsExpectedError,
    Stretch,
)
from shearpilot.runtime.commissioning.jogging import ForceLimitError, position_mm, within_travel
from shearpilot.runtime.commissioning.seating import CREEPING_MM_PER_MIN, wait_until_unloaded
from shearpilot.soil.curve import Array

# The loads are those of an ordinary test, unless that would come near a limit of the rig or a sensor.
SHEAR_KPA, SHEAR_OF_LIMIT = 300.0, 0.25
NORMAL_KPA, NORMAL_OF_LIMIT = 400.0, 0.5
LOADED_KPA = 10.0  # A rig that carries more may hold a specimen.
HANGER_KPA = 100.0  # may stay on a dummy. Under more, a soil could carry the whole shear load.
# As fractions of those loads. They are uneven, so that their steps do not pass for a sensor's resolution.
RISING = (0.13, 0.31, 0.52, 0.77, 1.0)
LOOP = (*RISING, *RISING[-2::-1])
MIN_STEP = 0.05
NOISE_S, NOISE_READINGS = 60.0, 60  # Regular polls can turn mains hum into a wave as slow as this.
LONGEST_BACKLASH_MM = 1.5
DUMMY_CLEARANCE_MM = 1.0  # how far the box may move in one step, before the dummy locks it
# Steel on steel is nearly a straight line. As fractions of its elastic stroke:
MAX_SCATTER, MAX_HYSTERESIS = 0.15, 0.5
MAX_VERTICAL_MM_PER_KN, MAX_BEDDING_MM = 1.0, 0.08
GAUGE_SEES_FRAME_MM_PER_KN = 0.05
SLIDE_MM, STEADY_MM, MAX_RISE_MM, SOFT_FRAME_MM_PER_KN = 3.0, 1.0, 0.15, 3.0
MAX_FRICTION_KPA, MIN_FRICTION_LIMIT_N, MAX_FRICTION_CHANGE = 15.0, 30.0, 0.3


class FrameOptions(Settings):
    in_the_box: Literal["dummy", "empty"]
    """A steel dummy that locks the box, for compliance and backlash; or the empty box, for its friction."""
    box_size_mm: BoxSize
    """The side or the diameter. It sets the loads, and which tests the corrections are for."""
    push_only: bool = False
    """Never pull on the dummy, as for a drive that cannot pull the box. Backlash is then not measured."""
    reads_tension: bool = False
    """You have seen the load cell read a pull. The drive may then cross up to 1.5 mm of backlash."""


@dataclass(frozen=True)
class FrameReport:
    check: FrameCheck
    findings: list[Message]
    notes: list[Message]  # what could not be measured, and why

    @computed_field  # type: ignore[prop-decorator]
    @property
    def note_codes(self) -> tuple[str, ...]:
        return codes_of(self.notes)


def require_checkable(setup: RigSetup, options: FrameOptions) -> None:
    for name, sensor in setup.sensors.items():
        if sensor.channel and not sensor.calibrated:
            raise InputError(Message("frame_not_calibrated", sensor=Message("sensor_role", role=name)))
    if options.in_the_box == "empty" and setup.file.manual_drive:
        raise InputError(Message("frame_friction_by_hand"))


async def check_frame(rig: Rig, options: FrameOptions, tell: Callable[[Message], None]) -> FrameReport:
    """It ends with both loads off. After a stop or a fault the drive must not move, so shear may be left."""
    require_checkable(rig.setup, options)
    check = _Check(rig, options, tell)
    await check.require_unloaded()
    try:
        try:
            await check.measure_noise()
            await (check.with_dummy() if options.in_the_box == "dummy" else check.with_empty_box())
        except (NotAsExpectedError, ForceLimitError):
            await check.unload()
            raise
        await check.unload()
    finally:
        if rig.setup.load:
            await rig.apply(SetNormalForce(0.0))
    return check.report()


def may_be_loaded(last_told: Message | None) -> bool:
    """After a check that ended with an error."""
    return last_told is not None and last_told.code != "frame_unloaded"


class _Check:
    def __init__(self, rig: Rig, options: FrameOptions, tell: Callable[[Message], None]) -> None:
        self._rig, self._options, self._tell = rig, options, tell
        self._able = able = rig.setup.capabilities()
        self._newtons_per_kpa = options.box_size_mm**2 / 1000
        self._shear_n = self._top_n(SHEAR_FORCE, SHEAR_KPA, SHEAR_OF_LIMIT, able.max_shear_force_n)
        self._normal_n = self._top_n(NORMAL_FORCE, NORMAL_KPA, NORMAL_OF_LIMIT, able.max_normal_force_n)
        self._loader = FrameLoader(rig, max_force_n=2 * self._shear_n)
        cell = able.sensors[SHEAR_FORCE]
        may_read_tension = max(cell.low, cell.range[0] if cell.range else cell.low) < -1.5 * self._shear_n
        self._may_pull = may_read_tension and not options.push_only
        self._start_mm: float | None = None  # once the drive is to move
        self._found: dict[str, Any] = {"box_size_mm": options.box_size_mm}
        self._noise: dict[Channel, float] = {}
        self._notes: list[Message] = []

    async def require_unloaded(self) -> None:
        now, loaded_n = await self._loader.at_rest(0.0), LOADED_KPA * self._newtons_per_kpa
        normal_n, allowed_n = now.get(NORMAL_FORCE, 0.0), loaded_n
        if self._rig.setup.load:
            normal_n = max(normal_n, await self._rig.normal_set_point_n())
        elif self._options.in_the_box == "dummy":
            allowed_n = HANGER_KPA * self._newtons_per_kpa
        if abs(now[SHEAR_FORCE]) > loaded_n or normal_n > allowed_n:
            raise RigError(Message("frame_rig_is_loaded", shear_n=now[SHEAR_FORCE], normal_n=normal_n))
        self._loader.zero_n = now[SHEAR_FORCE]

    async def measure_noise(self) -> None:
        self._tell(Message("frame_measuring_noise"))
        seen = await self._loader.watch(NOISE_S, NOISE_READINGS)
        time_s = np.array([reading.time_s for reading in seen])
        for channel in self._able.sensors.keys() - {DRIVE_POSITION}:
            self._noise[channel] = frame_fits.noise(time_s, _column(seen, channel))

    async def with_dummy(self) -> None:
        """The shear comes first, under a light load, since that best tells a soil from steel."""
        has_actuator = self._rig.setup.load is not None
        if has_actuator:
            await self._loader.set_normal_force(RISING[0] * self._normal_n)
        if self._able.drive.kind == "counting":
            self._start_mm = await position_mm(self._rig)
            self._loader.unloaded_at_mm = self._start_mm - LONGEST_MOVE_MM
            await self._measure_drive_train()
            await self._loader.release()
        else:
            self._notes.append(Message("frame_drive_has_no_count"))
        if VERTICAL not in self._able.sensors:
            self._notes.append(Message("frame_no_vertical_gauge"))
        elif has_actuator:
            await self._measure_vertical()
        else:
            self._notes.append(Message("frame_dead_weights"))

    async def with_empty_box(self) -> None:
        rig, loader = self._rig, self._loader
        here_mm = await position_mm(rig)
        if within_travel(rig.setup, here_mm, here_mm + SLIDE_MM) < here_mm + SLIDE_MM:
            raise RigError(Message("frame_no_room", needed_mm=SLIDE_MM))
        self._start_mm = here_mm
        self._tell(Message("frame_sliding", distance_mm=SLIDE_MM))
        forward_n, has_moved = await self._slide(SLIDE_MM, FASTEST_MM_PER_MIN)
        if has_moved is False:
            raise NotAsExpectedError(Message("frame_box_did_not_move"))
        if not self._able.drive.reverses:
            self._found["box_friction_n"], self._start_mm = max(0.0, forward_n), None
            self._notes.append(Message("frame_left_forwards"))
            return
        # At another rate, so that the two ways do not give a slow gauge the same values.
        back_n, has_come_back = await self._slide(-SLIDE_MM, 0.83 * FASTEST_MM_PER_MIN)
        friction_n, zero_n = (forward_n - back_n) / 2, loader.zero_n + (forward_n + back_n) / 2
        if has_come_back is False or not self._may_pull:  # What it read on the way back is its zero.
            friction_n = forward_n - back_n
        elif (
            has_come_back is None
            and abs(zero_n) > friction_n / 2 + self._blur(SHEAR_FORCE)
            and friction_n > 1
        ):
            raise NotAsExpectedError(Message("frame_friction_uneven", zero_n=zero_n))
        if friction_n < -self._blur(SHEAR_FORCE):
            raise RigError(Message("frame_force_against_drive"))
        self._found["box_friction_n"] = max(0.0, friction_n)

    async def unload(self) -> None:
        rig, loader = self._rig, self._loader
        self._tell(Message("frame_unloading"))
        if self._start_mm is not None and self._able.drive.reverses:
            friction_n = self._found.get("box_friction_n", 0.0)
            await loader.release(friction_n)
            back_mm = self._start_mm - await position_mm(rig)
            resists_n = max(2 * loader.unloaded_n, RISING[0] * self._shear_n / 2)
            await loader.move(back_mm, CREEPING_MM_PER_MIN, lambda r: abs(loader.force_n(r)) > resists_n)
            await loader.release(friction_n)
        if rig.setup.load:
            await rig.apply(SetNormalForce(0.0))
            await wait_until_unloaded(rig)
        self._tell(Message("frame_unloaded"))

    def report(self) -> FrameReport:
        roles = {role.value: channel for role, channel in SENSOR_CHANNELS.items() if channel in self._noise}
        steps = {role: frame_fits.resolution(self._loader.values(channel)) for role, channel in roles.items()}
        check = FrameCheck(
            date=datetime.date.today(),
            noise={role: _rounded(self._noise[channel]) for role, channel in roles.items()},
            resolution={role: _rounded(step) for role, step in steps.items() if step and _rounded(step)},
            **{key: _rounded(value) for key, value in self._found.items()},
        )
        return FrameReport(check, findings_of(check), self._notes)

    async def _measure_drive_train(self) -> None:
        self._tell(Message("frame_pushing", force_n=self._shear_n))
        bedded = await self._loop(1, 0.0)
        if not bedded:
            raise NotAsExpectedError(Message("frame_nothing_resists"))
        # The first loading beds the parts in, and is not fitted.
        points = bedded[int(np.argmax([point[SHEAR_FORCE] for point in bedded])) :]
        if self._may_pull:
            self._tell(Message("frame_pulling", force_n=self._shear_n))
            stretch = Stretch.between(points[0], points[-1])
            pulled = await self._loop(-1, points[-1][SHEAR_FORCE], stretch=stretch)
            points += pulled
            if not pulled and self._options.reads_tension:
                self._notes.append(Message("frame_could_not_pull"))
            elif not pulled:
                self._notes.append(Message("frame_no_tension_seen"))
        else:
            self._notes.append(Message("frame_not_pulled"))
            await self._loader.release()
        self._tell(Message("frame_pushing", force_n=self._shear_n))
        from_n = min(0.0, (await self._loader.at_rest())[SHEAR_FORCE])
        if not (pushed := await self._loop(1, from_n, reach=2)):
            raise NotAsExpectedError(Message("frame_nothing_resists"))
        self._fit_drive_train(points + pushed)

    async def _loop(
        self, way: int, from_n: float, reach: int = 1, stretch: Stretch | None = None
    ) -> list[Means]:
        """Up to the full force and down again, with a rest at each step. Empty if it met nothing."""
        loader, points = self._loader, list[Means]()
        for step, fraction in enumerate(LOOP):
            to_n = way * fraction * self._shear_n
            within_mm = abs(to_n - from_n) * 2 * (loader.mm_per_n or MAX_COMPLIANCE_MM_PER_KN / 2000)
            within_mm += DUMMY_CLEARANCE_MM / 2 if points else reach * LONGEST_BACKLASH_MM
            onwards = way if step < len(RISING) else -way
            if points and onwards * (to_n - from_n) < MIN_STEP * self._shear_n:
                continue  # The step before this one went nearly as far.
            # Only the user's word lets the drive cross more backlash than the frame could take as stretch.
            guard = None if self._options.reads_tension and not points else stretch
            if not await loader.shear_to(from_n, to_n, within_mm, DUMMY_CLEARANCE_MM, guard):
                if points and step < len(RISING) and await self._is_at_travel_limit(way):
                    from_n = (await loader.at_rest())[SHEAR_FORCE]
                    continue  # A soft frame needs more travel than it has, so its loop is smaller.
                if points:
                    raise NotAsExpectedError(Message("frame_gave_way", force_n=abs(from_n)))
                return []
            now = await loader.at_rest()
            if points and way * now[SHEAR_FORCE] > MIN_STEP * self._shear_n:  # It is not in the backlash.
                loader.take_stiffness(points[-1], now)
            points.append(now)
            from_n = now[SHEAR_FORCE]
        return points

    async def _is_at_travel_limit(self, way: int) -> bool:
        here_mm = await position_mm(self._rig)
        return abs(within_travel(self._rig.setup, here_mm, here_mm + way) - here_mm) < 0.05

    def _fit_drive_train(self, points: Sequence[Means]) -> None:
        # Near zero, a point may lie anywhere in the backlash.
        points = [point for point in points if abs(point[SHEAR_FORCE]) > RISING[0] * self._shear_n / 3]
        force_n, drive_mm = (np.array([p[key] for p in points]) for key in (SHEAR_FORCE, DRIVE_POSITION))
        box_mm = np.array([point.get(HORIZONTAL, 0.0) for point in points])
        self._require_elastic(frame_fits.fit_spring(force_n, drive_mm), DRIVE_POSITION)
        self._require_elastic(box := frame_fits.fit_spring(force_n, box_mm), HORIZONTAL)
        train = frame_fits.fit_spring(force_n, drive_mm - box_mm)
        if train.compliance_mm_per_kn < 0 and train.stroke_mm > self._blur(HORIZONTAL):
            raise NotAsExpectedError(Message("frame_gauge_outruns_drive"))
        self._found["compliance_mm_per_kn"] = max(0.0, train.compliance_mm_per_kn)
        self._found["hysteresis_mm"] = max(0.0, train.hysteresis_mm)
        if train.backlash_mm is not None:
            self._found["backlash_mm"] = max(0.0, train.backlash_mm)
        if (seen_mm_per_kn := box.compliance_mm_per_kn) > GAUGE_SEES_FRAME_MM_PER_KN:
            self._notes.append(Message("frame_gauge_sees_frame", compliance_mm_per_kn=seen_mm_per_kn))

    async def _measure_vertical(self) -> None:
        self._tell(Message("frame_pressing", force_n=self._normal_n))
        points = [await self._loader.at_rest()]
        for fraction in (1.0, *RISING[::-1][1:], *RISING[1:]):
            asked_n = fraction * self._normal_n
            points.append(now := await self._loader.set_normal_force(asked_n))
            if abs(now[NORMAL_FORCE] - asked_n) > 0.2 * self._normal_n:
                raise NotAsExpectedError(
                    Message("frame_load_missed", asked_n=asked_n, read_n=now[NORMAL_FORCE])
                )
            if (
                len(points) == len(RISING) + 1
                and (left_mm := now[VERTICAL] - points[0][VERTICAL]) > MAX_BEDDING_MM
            ):
                raise NotAsExpectedError(Message("frame_settled", left_mm=left_mm))
        force_n, height_mm = (np.array([p[key] for p in points[1:]]) for key in (NORMAL_FORCE, VERTICAL))
        spring = frame_fits.fit_spring(force_n, height_mm)
        if spring.compliance_mm_per_kn < 0 and spring.stroke_mm > self._blur(VERTICAL):
            raise NotAsExpectedError(Message("frame_vertical_reversed"))
        self._require_elastic(spring, VERTICAL)
        self._found["vertical_compliance_mm_per_kn"] = max(0.0, spring.compliance_mm_per_kn)

    def _require_elastic(self, spring: frame_fits.Spring, gauge: Channel) -> None:
        softest = MAX_VERTICAL_MM_PER_KN if gauge is VERTICAL else MAX_COMPLIANCE_MM_PER_KN
        blur_mm = self._blur(gauge) + 0.005  # A very stiff frame has hardly any stroke to compare with.
        is_straight = spring.scatter_mm <= MAX_SCATTER * spring.stroke_mm + blur_mm
        comes_back = spring.hysteresis_mm <= MAX_HYSTERESIS * spring.stroke_mm + blur_mm
        if not (is_straight and comes_back and spring.compliance_mm_per_kn <= softest):
            raise NotAsExpectedError(Message("frame_not_elastic", is_vertical=gauge is VERTICAL))

    async def _slide(self, by_mm: float, rate_mm_per_min: float) -> tuple[float, bool | None]:
        """The steady force, and whether the box moved. Without a gauge that is not known."""
        loader, first = self._loader, len(self._loader.readings)
        limit_n = min(self._shear_n, max(MIN_FRICTION_LIMIT_N, MAX_FRICTION_KPA * self._newtons_per_kpa))
        if await loader.move(by_mm, rate_mm_per_min, lambda reading: abs(loader.force_n(reading)) > limit_n):
            raise NotAsExpectedError(Message("frame_box_not_empty", force_n=limit_n))
        place = DRIVE_POSITION if self._able.drive.kind == "counting" else HORIZONTAL
        seen = [reading for reading in loader.readings[first:] if not reading.problems]
        if not seen:
            raise RigError(Message("bench_stopped", cause=next(iter(loader.readings[-1].problems.values()))))
        force_n, change_n = frame_fits.sliding_force(
            _column(seen, place), _column(seen, SHEAR_FORCE) - loader.zero_n, STEADY_MM
        )
        if abs(change_n) > MAX_FRICTION_CHANGE * abs(force_n) + self._blur(SHEAR_FORCE) + 1:
            raise NotAsExpectedError(Message("frame_friction_unsteady", change_n=change_n, over_mm=STEADY_MM))
        if by_mm > 0:
            self._require_prompt_rise(seen, force_n + loader.zero_n)
        if HORIZONTAL not in self._able.sensors:
            return force_n, None
        box_mm = _column(seen, HORIZONTAL)
        return force_n, bool(math.copysign(1, by_mm) * (box_mm[-1] - box_mm[0]) > STEADY_MM)

    def _require_prompt_rise(self, seen: Sequence[Reading], steady_n: float) -> None:
        base_n = max(0.0, self._loader.zero_n)  # Below zero, it may have been the friction of a move back.
        if (full_n := steady_n - base_n) < max(self._newtons_per_kpa, 4 * self._blur(SHEAR_FORCE)):
            return
        place = HORIZONTAL if HORIZONTAL in self._able.sensors else DRIVE_POSITION
        frame_mm = 0.0 if place is HORIZONTAL else full_n * SOFT_FRAME_MM_PER_KN / 1000
        rise_mm = frame_fits.rise_distance(_column(seen, place), _column(seen, SHEAR_FORCE) - base_n, full_n)
        if rise_mm > MAX_RISE_MM + frame_mm:
            raise NotAsExpectedError(Message("frame_friction_rose_slowly", over_mm=rise_mm))

    def _top_n(self, channel: Channel, stress_kpa: float, of_limit: float, limit_n: float) -> float:
        if cell := self._able.sensors.get(channel):
            limit_n = min(limit_n, cell.high, cell.range[1] if cell.range else math.inf)
        return min(stress_kpa * self._newtons_per_kpa, of_limit * limit_n)

    def _blur(self, channel: Channel) -> float:
        """A smaller difference may be the sensor's own."""
        if channel not in self._able.sensors:
            return 0.0
        shown = frame_fits.resolution(self._loader.values(channel)) if channel in self._noise else None
        return max(self._able.sensors[channel].resolution, shown or 0.0) + 2 * self._noise.get(channel, 0.0)


def _column(readings: Sequence[Reading], channel: Channel) -> Array:
    return np.array([getattr(reading, channel) for reading in readings])


def _rounded(value: float) -> float:
    return float(f"{round(value, 7):.4g}")
