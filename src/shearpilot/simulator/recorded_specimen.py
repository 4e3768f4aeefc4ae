"""A specimen that plays one measured curve for each stage, as far as it is actually driven."""

from collections.abc import Sequence

from shearpilot.simulator.compression import Compressibility, Compression
from shearpilot.simulator.recording import Recording

SHEARED_AFTER_MM = 0.02
RELEASED_BELOW = 0.25  # of the stress before it was driven back
NEW_STRESS_BEYOND = 0.04  # well above what a controller trims


class RecordedSpecimen:
    is_soil = True

    def __init__(self, recordings: Sequence[Recording], height_mm: float) -> None:
        self._recordings = recordings
        self._height_mm = height_mm
        self._index = -1
        self.max_stiffness_kpa_per_mm = max(recording.unloading_kpa_per_mm for recording in recordings)
        self.renew()

    def renew(self) -> None:
        self.shear_stress_kpa = 0.0
        self.vertical_mm = 0.0
        self.recording_ended = False
        self._compression = Compression(Compressibility(), self._height_mm)
        self._fresh = True
        self._released = False
        self._entry_mm = self._along_mm = self._max_distance_mm = 0.0  # on the present curve
        self._furthest_kpa = 0.0
        self._contraction_mm = self._contraction_offset_mm = 0.0
        self._first_set_kpa = self._last_set_kpa = 0.0  # the normal stress that this curve was sheared under

    def flood(self) -> None:
        self._compression.flood()

    def step(self, step_s: float, slide_mm: float, normal_stress_kpa: float, set_stress_kpa: float) -> None:
        self._compression.step(step_s, normal_stress_kpa, self.vertical_mm)
        stage_is_over = self._stage_is_over(set_stress_kpa)
        if slide_mm > 0:
            if self._fresh or stage_is_over:
                self._start_next_curve(set_stress_kpa)
            self._last_set_kpa = set_stress_kpa
        if slide_mm and not self._fresh:
            self._slide(slide_mm)
        elif stage_is_over:
            self.recording_ended = False
        self.vertical_mm = self._compression.settlement_mm + self._contraction_mm

    def slide(self, slide_mm: float) -> None:
        if not self._fresh:
            self._slide(slide_mm)
            self.vertical_mm = self._compression.settlement_mm + self._contraction_mm

    def _stage_is_over(self, set_kpa: float) -> bool:
        if self._max_distance_mm - self._entry_mm < SHEARED_AFTER_MM:
            return False
        change_kpa = min(abs(set_kpa - self._first_set_kpa), abs(set_kpa - self._last_set_kpa))
        return self._released or change_kpa > NEW_STRESS_BEYOND * self._first_set_kpa

    def _start_next_curve(self, set_kpa: float) -> None:
        count = len(self._recordings)
        if self._index >= 0 and (self._fresh or self._index == count - 1):
            # Another specimen or another test: the order is lost, so the normal stress has to tell.
            in_turn = [(self._index + ahead) % count for ahead in range(1, count + 1)]
            self._index = min(
                in_turn, key=lambda i: abs((self._recordings[i].normal_stress_kpa or 0) - set_kpa)
            )
        else:
            self._index += 1
        recording = self._recordings[self._index]
        # A shear stress that was held carries on from where the new curve reaches it.
        self._entry_mm = self._along_mm = self._max_distance_mm = recording.reaches_mm(self.shear_stress_kpa)
        self._contraction_offset_mm = self._contraction_mm - recording.at(self._entry_mm)[1]
        self._fresh = self._released = False
        self._first_set_kpa = set_kpa

    def _slide(self, slide_mm: float) -> None:
        recording = self._recordings[self._index]
        self._along_mm += slide_mm
        if self._along_mm >= self._max_distance_mm:
            self._max_distance_mm = self._along_mm
            self._furthest_kpa, vertical_mm = recording.at(self._along_mm)
            self.shear_stress_kpa = self._furthest_kpa
            self._contraction_mm = self._contraction_offset_mm + vertical_mm
        else:
            # A recording says nothing of shear in reverse, so the box comes back free once it is unloaded.
            back_mm = self._max_distance_mm - self._along_mm
            self.shear_stress_kpa = max(0.0, self._furthest_kpa - back_mm * recording.unloading_kpa_per_mm)
            self._released = self.shear_stress_kpa <= RELEASED_BELOW * max(self._furthest_kpa, 0.0)
        self.recording_ended = slide_mm > 0 and self._along_mm >= recording.length_mm
