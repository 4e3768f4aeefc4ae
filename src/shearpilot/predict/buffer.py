"""The whole stage in fixed memory: readings averaged over short lengths of displacement."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shearpilot.soil.curve import Array, Curve

CAPACITY = 2048
POINTS_IN_THE_SCALE = 600
SPARE_POINTS = 3
SMALLEST_JUMP = 0.02  # of the failure limit
JUMP_OVER_STEP = 8.0

SMALL_BOX_LIMIT_MM = 6.0
SCALE_OF_REACH = 4.0


class CurveBuffer:
    """When it is full it joins its points in pairs, so it never loses its beginning.

    Readings taken while the box is behind its furthest position are left out, and so is a lone
    reading far ahead, which is a glitch of the gauge.
    """

    def __init__(self, failure_limit_mm: float) -> None:
        self.reach_mm = 0.0
        self.newest = (0.0, 0.0)  # displacement and shear stress of the last finished point
        self._points = np.empty((CAPACITY, 3))
        self._size = 0
        self._spacing_mm = length_scale_mm(failure_limit_mm) / POINTS_IN_THE_SCALE
        self._jump_mm = self._smallest_jump_mm = SMALLEST_JUMP * failure_limit_mm
        self._doubted: tuple[float, float, float | None] | None = None
        self._open_until_mm = -math.inf
        self._open_point()

    def add(self, displacement_mm: float, shear_stress_kpa: float, vertical_mm: float | None) -> bool:
        """Take one reading, and say whether it finished a point."""
        doubted, self._doubted = self._doubted, None
        finished = False
        if displacement_mm - self.reach_mm > self._jump_mm:
            if doubted is None or displacement_mm < doubted[0] - self._jump_mm:
                self._doubted = (displacement_mm, shear_stress_kpa, vertical_mm)
                return False
            finished = self._take(*doubted)
        return self._take(displacement_mm, shear_stress_kpa, vertical_mm) or finished

    def curve(self, normal_stress_kpa: float | None) -> Curve:
        """A copy, which later readings do not change."""
        points = self._points[: self._size]
        if self._open_point_advances():
            points = np.vstack([points, self._mean()])
        displacement, stress, vertical = points.T.copy()
        gauged = np.isfinite(vertical)
        if 2 * gauged.sum() <= len(gauged):
            return Curve(displacement, stress, None, normal_stress_kpa)
        vertical = np.interp(displacement, displacement[gauged], vertical[gauged])
        return Curve(displacement, stress, vertical, normal_stress_kpa)

    def _take(self, displacement_mm: float, shear_stress_kpa: float, vertical_mm: float | None) -> bool:
        step_mm = displacement_mm - self.reach_mm
        if step_mm < -SPARE_POINTS * self._spacing_mm:
            return False
        if step_mm > 0:
            self.reach_mm = displacement_mm
            self._jump_mm = max(self._smallest_jump_mm, JUMP_OVER_STEP * step_mm, 0.9 * self._jump_mm)
        finished = False
        if displacement_mm >= self._open_until_mm:
            finished = self._finish_point()
            # A little over a half, so that rounding cannot put a reading on the edge back in the last point.
            nearest = math.floor(displacement_mm / self._spacing_mm + 0.501)
            self._open_until_mm = (nearest + 0.5) * self._spacing_mm
        self._count += 1
        self._displacement_sum += displacement_mm
        self._stress_sum += shear_stress_kpa
        if vertical_mm is not None:
            self._vertical_count += 1
            self._vertical_sum += vertical_mm
        return finished

    def _open_point(self) -> None:
        self._count = self._vertical_count = 0
        self._displacement_sum = self._stress_sum = self._vertical_sum = 0.0

    def _open_point_advances(self) -> bool:
        return self._count > 0 and (self._size == 0 or self._displacement_sum / self._count > self.newest[0])

    def _mean(self) -> tuple[float, float, float]:
        vertical_mm = self._vertical_sum / self._vertical_count if self._vertical_count else math.nan
        return self._displacement_sum / self._count, self._stress_sum / self._count, vertical_mm

    def _finish_point(self) -> bool:
        if not self._open_point_advances():
            return False
        self._points[self._size] = point = self._mean()
        self._size += 1
        self.newest = point[:2]
        self._open_point()
        if self._size == CAPACITY:
            self._size //= 2
            self._points[: self._size] = (self._points[0::2] + self._points[1::2]) / 2
            self._spacing_mm *= 2
        return True


def thinned(curve: Curve, failure_limit_mm: float) -> Curve:
    """A recorded curve as the buffer would have kept it: always advancing, and of bounded length."""
    buffer = CurveBuffer(failure_limit_mm)
    for displacement_mm, stress_kpa, vertical_mm in readings_of(curve):
        buffer.add(displacement_mm, stress_kpa, vertical_mm)
    return buffer.curve(curve.normal_stress_kpa)


def readings_of(curve: Curve) -> Iterator[tuple[float, float, float | None]]:
    vertical = np.full(len(curve), np.nan) if curve.vertical_mm is None else curve.vertical_mm
    for displacement_mm, stress_kpa, vertical_mm in zip(
        curve.displacement_mm.tolist(), curve.shear_stress_kpa.tolist(), vertical.tolist(), strict=True
    ):
        if math.isfinite(displacement_mm + stress_kpa):
            yield displacement_mm, stress_kpa, vertical_mm if math.isfinite(vertical_mm) else None


def up_to(curve: Curve, displacement_mm: float) -> Curve:
    """The part of an advancing curve that ends there, between readings if need be."""
    kept = int(np.searchsorted(curve.displacement_mm, displacement_mm * (1 - 1e-9)))
    if kept == len(curve):
        return curve

    def cut(values: Array) -> Array:
        return np.append(values[:kept], np.interp(displacement_mm, curve.displacement_mm, values))

    return replace(
        curve,
        displacement_mm=cut(curve.displacement_mm),
        shear_stress_kpa=cut(curve.shear_stress_kpa),
        vertical_mm=None if curve.vertical_mm is None else cut(curve.vertical_mm),
    )


def length_scale_mm(failure_limit_mm: float, reach_mm: float = 0.0) -> float:
    """The length that a curve's details are measured against.

    A shear band is a few grains thick, so a soil can peak as early in a large box as in a small one. Every
    curve therefore starts on the scale of a 60 mm box, and the scale grows only as the curve itself goes on.
    """
    return min(failure_limit_mm, max(SMALL_BOX_LIMIT_MM, SCALE_OF_REACH * reach_mm))
