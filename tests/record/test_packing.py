"""Packed readings against a plain table of the same rows."""

import math
import random
import sqlite3
import struct
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shearpilot.core.errors import InputError
from shearpilot.core.signals import AuxiliaryValue, Reading
from shearpilot.devices.scales import Polynomial
from shearpilot.plan.outcomes import Sample
from shearpilot.plan.states import Phase
from shearpilot.record.reader import RunReader
from shearpilot.record.rows import reading_row
from shearpilot.record.schema import NUMBERS
from tests.record.runs import add_readings, new_writer
from tests.support import system_program

SENSORS = {
    "counts": lambda x: float(round(x * 100)),
    "register": lambda x: round(x * 1000) * 0.001,
    "odd register": lambda x: round(x / 0.0305) * 0.0305,
    "text": lambda x: float(f"{x:.3f}"),
    "float32": lambda x: struct.unpack("f", struct.pack("f", x))[0],
}
CALIBRATIONS = [
    (0.0, 1.0),
    (0.0, -25.4),
    (-1250.0, 0.3125),
    (0.37, 1.00213, 1.3e-6),
    (0.1, 0.98, 2e-5, -3e-9),
]


def polls(count, sensor, coefficients, seed=0, further=()):
    """Noisy sensors on a clock with jitter. Half-way, a zero shifts and the PC's clock is set."""
    chance, scale, measured = random.Random(seed), Polynomial(coefficients), SENSORS[sensor]
    for number in range(count):
        is_late = number > count / 2
        time_s = 86_400.123 + number / 10 + chance.uniform(0, 0.002) - 86_400.1
        raws = [measured(at + number / 500 + chance.gauss(0, 0.1)) for at in (-1, 180, 2, 1, 3)]
        shear, normal, across, down, drive = values = list(map(scale, raws))
        reading = Reading(
            time_s, 1.8e9 + time_s + chance.uniform(0, 2e-5) - 7 * is_late, *values, tuple(raws)
        )
        reading.further = {name: AuxiliaryValue(values[n % 5], raws[n % 5]) for n, name in enumerate(further)}
        derived = (
            across - 1.461,
            1000 * (shear - 10.2 * is_late) / 3166.9,
            1000 * normal / 3166.9,
            down - drive,
        )
        sample = Sample(time_s, 1, 1 + 3 * number // count, Phase.SHEARING, *derived)
        sample.further = {name: each.value for name, each in reading.further.items()} or None
        yield reading, sample


def record(folder, pairs, further=()):
    writer = new_writer(folder, about={"further_sensors": dict.fromkeys(further, "kPa")})
    for pair in pairs:
        writer.add_reading(*pair)
    writer.close()
    return folder / "run.sqlite"


def query(path, sql):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(sql).fetchall()


def plain(value):
    """As a plain table gives it back: SQLite has no NaN and no negative zero."""
    return value if not isinstance(value, float) else None if math.isnan(value) else value + 0.0


ODD = (
    st.none()
    | st.floats(-1e300, 1e300)
    | st.sampled_from([math.nan, math.inf, -math.inf, -0.0, 5e-324, 2.0**47])
)
FIELDS = [(0, name) for name in Reading.__slots__[:8]] + [(1, name) for name in Sample.__slots__[4:8]]


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    st.sampled_from(list(SENSORS)),
    st.sampled_from(CALIBRATIONS),
    st.sampled_from([0, 0, 2, 21]),
    st.integers(0, 1000),
    st.lists(st.tuples(st.integers(0, 149), st.integers(1, 40), st.sampled_from(FIELDS), ODD), max_size=12),
)
def test_every_value_reads_back_bit_for_bit(sensor, coefficients, further_count, seed, oddities):
    further = [f"cell-{number}" for number in range(further_count)]
    pairs = list(polls(150, sensor, coefficients, seed, further))
    for start, length, (side, field), value in oddities:
        for pair in pairs[start : start + length]:
            setattr(pair[side], field, (value, *pair[0].raw[1:4], value) if field == "raw" else value)
    rows = [tuple(map(plain, reading_row(*pair, further))) for pair in pairs]
    numbers = np.array([(*row[3:19], *row[20:]) for row in rows], float)
    with tempfile.TemporaryDirectory() as folder:
        path = record(Path(folder), pairs, further)
        viewed = query(path, "SELECT * FROM readings")
        assert list(map(repr, viewed)) == [repr((number, *row)) for number, row in enumerate(rows, 1)]
        with RunReader(path) as reader:
            pages = [page for _, page, _ in reader.reading_arrays((*NUMBERS, *reader.auxiliary_columns))]
            stresses = np.concatenate([page for _, page, _ in reader.reading_arrays(["shear_stress_kpa"])])
    assert list(map(repr, np.concatenate(pages).tolist())) == list(map(repr, numbers.tolist()))
    assert repr(stresses[:, 0].tolist()) == repr(numbers[:, 3].tolist())


@pytest.mark.parametrize(
    ("sensor", "coefficients"), list(zip(SENSORS, [CALIBRATIONS[n] for n in (2, 3, 1, 3, 0)], strict=True))
)
def test_readings_take_under_half_the_room_of_plain_rows(tmp_path, sensor, coefficients):
    path = record(tmp_path, polls(4000, sensor, coefficients))
    packed_size = path.stat().st_size - record(tmp_path / "empty", []).stat().st_size
    size = path.stat().st_size
    query(path, "CREATE TABLE plain AS SELECT * FROM readings")
    assert packed_size < (path.stat().st_size - size) / 2


def test_further_sensors_keep_their_problems_and_so_does_one_that_has_no_column(tmp_path):
    pairs = list(polls(40, "text", CALIBRATIONS[3], further=["front", "rear", "added"]))
    pairs[30][0].further["rear"] = AuxiliaryValue(None, 99.5, "rear: implausible")
    pairs[30][1].further["rear"] = None
    with RunReader(record(tmp_path, pairs, ["front", "rear"])) as reader:
        assert list(reader.readings()) == pairs


def test_the_sqlite3_shell_gives_plain_rows_even_from_a_dump(tmp_path):
    pairs = list(polls(200, "register", CALIBRATIONS[2]))
    path = record(tmp_path, pairs)
    dump = subprocess.check_output([system_program("sqlite3"), path, ".dump"])
    lines = (
        subprocess.check_output(["sqlite3"], input=dump + b"SELECT * FROM readings;").decode().splitlines()
    )
    cells = lines[-1].split("|")
    assert (len(lines), cells[:4]) == (200, ["200", "1", "3", "shearing"])
    assert list(map(float, cells[4:20])) == pytest.approx(reading_row(*pairs[-1])[3:19], rel=1e-14)


def test_a_record_without_its_packings_is_called_damaged(tmp_path):
    writer = new_writer(tmp_path)
    add_readings(writer, range(100))
    writer.close()
    query(tmp_path / "run.sqlite", "DELETE FROM packings WHERE id = 1")
    with RunReader(tmp_path) as reader:
        for read in (reader.readings, lambda: reader.reading_arrays(["time_s"])):
            with pytest.raises(InputError, match="damaged"):
                list(read())
