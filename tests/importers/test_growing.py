import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shearpilot.core.errors import InputError
from shearpilot.importers.growing import GrowingLog
from shearpilot.importers.log_file import CHUNK_BYTES, LogFile
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.reader import read_all, read_curve
from shearpilot.importers.stages.readings import SHEAR
from tests.importers.samples import PLAIN, STRESS_KPA, commas, rows, write
from tests.importers.test_ds7 import START
from tests.importers.test_stages import TWO_STAGES

GERMAN = "Scherweg [mm];Scherspannung [kN/m²]\n" + commas(rows("{d};{t}") + rows("{d};{t}", 2))
LOGS = [GERMAN, TWO_STAGES["stages and phases"], TWO_STAGES["titles and headers"]]


class Reader:
    def __init__(self, path):
        self.file, self.log, self.passes = LogFile(path), GrowingLog(path, ReadOptions()), set()

    def look(self):
        """The new shear stresses."""
        growths = []
        while (lines := self.file.look()) or self.file.behind:
            growths += self.log.feed(lines, self.file.bookmark.encoding)
        self.passes |= {id(growth.current) for growth in growths}
        return [stress for growth in growths for stress in growth.readings[:, SHEAR]]


@settings(max_examples=25)
@given(
    st.sampled_from(LOGS),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n"]),
    st.lists(st.integers(3, 90), min_size=1),
)
def test_a_log_cut_anywhere_gives_each_reading_once(tmp_path_factory, text, encoding, line_end, sizes):
    content = text.replace("\n", line_end).encode(encoding)
    reader, seen = Reader(path := write(tmp_path_factory.mktemp("log"), b"")), []
    for end in np.cumsum(sizes * len(content)):
        path.write_bytes(content[:end])
        seen += reader.look()
        if end >= len(content):
            break
    assert (seen, len(reader.passes)) == ([*STRESS_KPA, *2 * STRESS_KPA], 2)


def ramp(first, end):
    return "".join(f"{n / 50:.2f},{n}\n" for n in range(first, end))


def rotated(path):
    path.write_text(PLAIN + ramp(0, 50))
    path.rename(path.with_name(f"{path.name}.1"))
    yield ""
    yield PLAIN + ramp(50, 60)


def rotated_in_the_middle_of_a_row(path):
    path.write_text(PLAIN + ramp(0, 50) + "1.0")
    path.rename(path.with_name(f"{path.name}.1"))
    yield "0,50\n" + ramp(51, 60)


def emptied(path):
    yield ""
    yield ramp(40, 60)


def emptied_under_the_writer(path):
    yield "\0" * (2 * CHUNK_BYTES - 3) + ramp(40, 60)


def padded(path):
    yield (PLAIN + ramp(0, 50) + "1.").ljust(2 * CHUNK_BYTES, "\0")
    yield (PLAIN + ramp(0, 60)).ljust(2 * CHUNK_BYTES, "\0")


def rewritten_slowly_under_a_new_title(path):
    text = "Saved 12 30\n" + PLAIN + ramp(0, 60).replace("0.40,20", "0.40,20.5")
    yield text[:5]
    yield from (text[:end] for end in range(80, len(text), 7))
    yield text


def kept_to_its_newest_rows(path):
    yield from (PLAIN + ramp(end - 20, end) for end in range(41, 61))


def with_a_moving_footer(path):
    yield from (PLAIN + ramp(0, end) + "End of data\n" for end in range(41, 61))


@pytest.mark.parametrize(
    "happening",
    [
        *(rotated, rotated_in_the_middle_of_a_row, emptied, emptied_under_the_writer, padded),
        *(rewritten_slowly_under_a_new_title, kept_to_its_newest_rows, with_a_moving_footer),
    ],
)
def test_whatever_happens_to_the_file_it_is_one_shear(tmp_path, happening):
    reader = Reader(path := write(tmp_path, PLAIN + ramp(0, 40)))
    seen = reader.look()
    for content in happening(path):
        path.write_text(content)
        seen += reader.look()
    assert (seen, len(reader.passes)) == (list(range(60)), 1)


def test_a_folder_is_followed_from_its_newest_log_to_each_new_one(tmp_path):
    (old := tmp_path / "old.csv").write_text(PLAIN + rows())
    os.utime(old, (0, 0))
    (tmp_path / "a.csv").write_text(PLAIN + ramp(0, 40))
    seen = (reader := Reader(tmp_path)).look()
    old.touch()
    (tmp_path / "notes.txt").write_text("Nothing to see\n")
    (tmp_path / "a - Copy.csv").write_text(PLAIN + ramp(0, 40))
    seen += reader.look()
    (tmp_path / "a.csv").write_text(PLAIN + ramp(0, 50))
    (tmp_path / "b.csv").write_text(PLAIN + ramp(0, 1) + rows(times=2).split("\n", 1)[1])
    seen += reader.look()
    assert (seen, len(reader.passes)) == ([*range(50), *2 * STRESS_KPA], 2)


def test_a_look_reads_only_what_is_new(tmp_path):
    reader = Reader(path := write(tmp_path, text := PLAIN + ramp(0, 500)))
    assert len(reader.look()) == 500
    path.write_text("x" * 1000 + text[1000:] + "10,500\n7,7")
    assert reader.look() == [500]


def test_a_bad_row_is_reported_and_passed_over(tmp_path):
    reader = Reader(write(tmp_path, PLAIN + rows().replace("52.5", "broken")))
    assert len(reader.look()) == 9
    assert "line 5" in str(reader.log.notes.warnings[0])


def test_a_marker_that_comes_alone_is_left_out_and_a_real_jump_costs_one_reading_at_most(tmp_path):
    def followed(stresses_kpa):
        reader, seen = Reader(path := write(tmp_path, PLAIN + rows(count=7))), []
        reader.look()
        for number, stress_kpa in enumerate(stresses_kpa):
            with path.open("a") as file:
                file.write(f"{3 + number / 2},{stress_kpa}\n")
            seen += reader.look()
        return seen

    assert followed([71, 9999, "NaN", 72, *[9999] * 40, 73]) == [71, 72, 73]
    assert followed([300, 330, 350]) == [330, 350]


@pytest.mark.parametrize(("text", "message"), [(START, "only a text log"), (rows(), "--displacement-column")])
def test_what_cannot_be_followed_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        Reader(write(tmp_path, text)).look()


@pytest.mark.parametrize("next_stage", ["", "1.03,0,100\n" * 4])
def test_a_stress_that_relaxes_after_the_stop_is_no_part_of_the_curve(tmp_path, next_stage):
    rising = "".join(f"{n / 50},{n},50\n" for n in range(51))
    creeping = "".join(f"{1 + n / 1000},{50 - n / 4},50\n" for n in range(1, 30))
    head = "displacement_mm,shear_stress_kpa,normal_stress_kpa\n"
    path = write(tmp_path, head + rising + creeping + next_stage)
    assert Reader(path).look() == list(range(51))
    assert list(read_curve(path).shear_stress_kpa) == list(range(51))


def test_a_file_is_divided_at_its_unloading_once_each_stage_has_a_normal_stress(tmp_path):
    readings = [(n / 50, n) for n in range(51)] + [(1 - n / 50, 50 - 10 * n) for n in range(1, 6)]
    readings += [(0.9, 0)] * 3 + [(0.9 + n / 50, 2 * n) for n in range(1, 61)]
    path = write(
        tmp_path, "displacement_mm,shear_stress_kpa\n" + "".join(f"{x:g},{y}\n" for x, y in readings)
    )
    curves, _ = read_all([path], ReadOptions((50, 100)), need_normal_stress=True)
    assert [curve.peak_shear_stress_kpa for curve in curves] == [50, 120]
    assert curves[1].displacement_mm[-1] == pytest.approx(1.2)
    with pytest.raises(InputError) as caught:
        read_all([path], ReadOptions((50, 100, 200)), need_normal_stress=True)
    assert caught.value.code == "curves_stress_count"
