"""A stand-in for a closed frame and its operator, for `watch --demo`. It only writes a log."""

import asyncio
import math
import random
from pathlib import Path

from shearpilot.plan.outcomes import Event
from shearpilot.runtime.loop import Update

NORMAL_STRESSES_KPA = (50.0, 100.0, 200.0)
BOX_MM = 60.0
COHESION_KPA, FRICTION_ANGLE_DEG, PEAK_MM = 10.0, 35.0, 2.5
STEP_MM, ROW_EVERY_S = 0.02, 0.04
ROWS_TO_REACT = 3
NOISE_KPA = 0.1


class DemoFrame:
    def __init__(self, path: Path) -> None:
        self._path, self._is_called = path, False
        path.write_text("Horizontal displacement (mm),Shear stress (kPa),Normal stress (kPa)\n", "ascii")

    def on_update(self, update: Update) -> None:
        self._is_called |= isinstance(update, Event) and update.kind == "stop"

    async def run(self) -> None:
        noise = random.Random(0)
        for normal_kpa in NORMAL_STRESSES_KPA:
            peak_kpa = COHESION_KPA + normal_kpa * math.tan(math.radians(FRICTION_ANGLE_DEG))
            self._is_called, at_mm, rows_left = False, 0.0, ROWS_TO_REACT
            while rows_left:
                way = at_mm / PEAK_MM
                stress_kpa = peak_kpa * way / (way + 0.3 * (1 - way) ** 2) + noise.gauss(0, NOISE_KPA)
                await self._write(at_mm, stress_kpa, normal_kpa)
                at_mm, rows_left = at_mm + STEP_MM, rows_left - self._is_called
            for _ in range(10):  # The box is wound back.
                await self._write(0.0, 0.0, normal_kpa)

    async def _write(self, at_mm: float, shear_kpa: float, normal_kpa: float) -> None:
        with self._path.open("a", encoding="ascii") as file:
            file.write(f"{at_mm:.2f},{shear_kpa:.2f},{normal_kpa:g}\n")
        await asyncio.sleep(ROW_EVERY_S)
