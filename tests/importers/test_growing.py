import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shearpilot.core.errors import InputError
from shearpilot.importers.growing import FileReplacedError, GrowingLog
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.stages.readings import SHEAR
from tests.importers.samples import PLAIN, STRESS_KPA, commas, rows, write
from tests.importers.test_ds7 import START
from tests.importers.test_stages import TWO_STAGES

GERMAN = "Scherweg [mm];Scherspannung [kN/m²]\n" + commas(rows("{d};{t}") + rows("{d};{t}", 2))
LOGS = [GERMAN, TWO_STAGES["stages and phases"], TWO_STAGES["titles and headers"]]


def follow(path, problems=None):
    return GrowingLog(path, ReadOptions(), Notes(), pytest.fail if problems is None else problems.append)


def stresses(growths):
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
    path = write(tmp_path_factory.mktemp("log"), b"")
    log, growths = follow(path), []
    for end in np.cumsum(sizes * len(content)):
        path.write_bytes(content[:end])
        growths += log.look()
        if end >= len(content):
            break
    assert stresses(growths) == [*STRESS_KPA, *2 * STRESS_KPA]
    assert len({id(growth.current) for growth in growths}) == 2


def test_a_look_reads_only_what_is_new(tmp_path):
    text = PLAIN + "".join(f"{n / 100},{n}\n" for n in range(500))
    log = follow(path := write(tmp_path, text))
    assert len(stresses(log.look())) == 500
    path.write_text("x" * 1000 + text[1000:] + "6,600\n7,7")
    assert stresses(log.look()) == [600]


def test_a_file_caught_while_it_is_saved_again_is_not_a_new_one(tmp_path):
    log = follow(write(tmp_path, PLAIN + rows()))
    log.look()
    write(tmp_path, "")
    assert log.look() == []
    write(tmp_path, PLAIN + rows() + "6,60\n")
    assert stresses(log.look()) == [60]
    write(tmp_path, PLAIN + rows(times=2) + rows(shift=6))
    with pytest.raises(FileReplacedError):
        log.look()


def test_a_bad_row_is_reported_and_passed_over(tmp_path):
    problems = []
    log = follow(write(tmp_path, PLAIN + rows().replace("52.5", "broken")), problems)
    assert len(stresses(log.look())) == 9
    assert "line 5" in str(problems[0])


def test_a_marker_that_comes_alone_is_left_out_and_a_real_jump_costs_one_reading_at_most(tmp_path):
    def followed(stresses_kpa):
        log, seen = follow(path := write(tmp_path, PLAIN + rows(count=7))), []
        log.look()
        for number, stress_kpa in enumerate(stresses_kpa):
            with path.open("a") as file:
                file.write(f"{3 + number / 2},{stress_kpa}\n")
            seen += stresses(log.look())
        return seen

    assert followed([71, 9999, "NaN", 72, *[9999] * 40, 73]) == [71, 72, 73]
    assert followed([300, 330, 350]) == [330, 350]


@pytest.mark.parametrize(("text", "message"), [(START, "only a text log"), (rows(), "--displacement-column")])
def test_what_cannot_be_followed_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        follow(write(tmp_path, text)).look()
