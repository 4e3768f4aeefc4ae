"""The quick ways through a long file must give what the plain ways give."""

import random

import numpy as np
import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.stages import splitter
from shearpilot.importers.stages.readings import Origin, RowRun
from shearpilot.importers.tables import numbers, rows, scanner
from tests.fuzzing import mutate
from tests.importers.samples import read

HEADINGS = ["Time", "Stage", "Displacement_mm", "Shear_stress_kPa", "Vertical_mm", "Normal_stress_kPa"]
ODD_ROWS = [["paused"], [], ["Checked", "AB"], HEADINGS, ['"two\nlines"']]


def long_log(rng, count=360):
    separator, mark = rng.choice([",.", ";,", "\t,", "\t.", "|.", " .", ",,"])
    quoted = separator == mark or rng.random() < 0.2
    lines, digits = [HEADINGS], rng.choice([".3f", ".6g", "+.4e", "9.3f"])
    for n in range(count):
        stage, at_mm = 1 + 2 * n // count, 2 * n % count / count * 6
        values = (at_mm, 60 * stage * at_mm / (1 + at_mm), at_mm / 50 - 0.02, 100.0 * stage)
        cells = [
            f"10:{n // 60:02}:{n % 60:02}",
            f"s{stage}",
            *(f"{v:{digits}}".replace(".", mark) for v in values),
        ]
        if rng.random() < 0.03:
            cells[rng.randrange(1, 6)] = rng.choice(
                ["NaN", "#DIV/0!", "9999", "-" if separator == " " else ""]
            )
        lines.append([f'"{cell}"' for cell in cells] if quoted else cells)
        if rng.random() < 0.005:
            lines.append(rng.choice(ODD_ROWS))
    return rng.choice(["\n", "\r\n", "\r"]).join(map(separator.join, lines)).encode()


def outcome(folder, content):
    try:
        imported = read(folder, content)
    except InputError as error:
        return str(error)
    columns = ("displacement_mm", "shear_stress_kpa", "vertical_mm", "normal_stress_kpa")
    return imported.notes, [np.array(getattr(c, name)).tolist() for c in imported.curves for name in columns]


def test_rows_read_in_batches_are_as_rows_read_one_by_one(tmp_path, monkeypatch, cases=24):
    kept, keep = [], scanner.Scanner._keep_all
    monkeypatch.setattr(scanner.Scanner, "_keep_all", lambda *args: kept.append(keep(*args)) or kept[-1])

    def in_batches(size, content):
        monkeypatch.setattr(scanner, "BATCH_ROWS", size)
        monkeypatch.setattr(rows, "BATCH_ROWS", size)
        monkeypatch.setattr(numbers, "_BATCH_CELLS", size)
        return outcome(tmp_path, content)

    for seed in range(cases):
        content = long_log(rng := random.Random(seed))
        content = mutate(rng, content) if seed % 2 else content
        assert in_batches(16, content) == in_batches(1, content), seed
    assert sum(kept) > 5 * cases


def wandering(rng):
    """Rests, shears and returns, with noise, under a normal stress that drifts and steps."""
    parts = rng.integers(100, 400, 8)
    steps_mm = np.repeat(rng.choice([0, 0.002, 0.002, 0.01, -0.004], 8), parts)
    at_mm = np.cumsum(steps_mm) + rng.normal(0, rng.choice([0, 0.004, 0.02]), len(steps_mm))
    normal_kpa = np.repeat(rng.choice([100, 100, 108, 200], 8), parts) + rng.choice([0, 4, np.nan]) * at_mm
    return np.column_stack(
        [np.arange(len(at_mm)), at_mm, rng.normal(50, 1, len(at_mm)), at_mm / 9, normal_kpa]
    )


@pytest.mark.parametrize("seed", range(0, 60, 20))
def test_readings_split_in_batches_are_as_readings_split_one_by_one(monkeypatch, seed):
    def split(readings, shortest_batch):
        monkeypatch.setattr(splitter, "SHORTEST_BATCH", shortest_batch)
        (cut := splitter.Splitter()).add(RowRun(Origin(), readings))
        cut.close()
        return [(each.went_back, each.flat.tobytes()) for each in cut.passes], cut.resting, cut.strays

    monkeypatch.setattr(splitter, "BATCH", 50)
    for number in range(seed, seed + 20):
        readings = wandering(np.random.default_rng(number))
        assert split(readings, 1) == split(readings, 51), number
