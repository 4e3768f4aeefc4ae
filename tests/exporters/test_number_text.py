import math
from datetime import UTC, datetime

import numpy as np

from shearpilot.exporters.number_text import csv_lines, utc_texts


def test_numbers_are_written_as_python_writes_them():
    random = np.random.default_rng(1)
    ties = (random.integers(10**9, 10**10, 3000) + 0.5) / 10.0 ** random.integers(0, 15, 3000)
    edges = [10.0**power * near for power in range(-9, 25) for near in (1, 1 - 2e-16, 1 - 5e-11, 1 + 2e-16)]
    spread = random.normal(size=20_000) * 10 ** random.uniform(-8, 14, 20_000)
    odd = [0.0, -0.0, math.inf, -math.inf, math.nan, 5e-324, 1.7e308, 9999999999.5, 120.0]
    numbers = np.concatenate([ties, edges, spread, spread.round(2), odd])
    lines = csv_lines(np.column_stack([numbers, numbers]), np.array([12, 10]), {}).decode().splitlines()
    assert lines == ["," if math.isnan(x) else f"{x:.12g},{x:.10g}" for x in numbers.tolist()]


def test_times_are_written_as_python_writes_them():
    times_s = np.random.default_rng(1).uniform(-1e8, 4e9, 3000)
    times_s = np.concatenate([times_s, times_s.round(3), [0, 1_700_000_039.9999998]])
    expected = [datetime.fromtimestamp(t, UTC).isoformat(timespec="milliseconds") for t in times_s]
    assert utc_texts(times_s) == [text.replace("+00:00", "Z").encode() for text in expected]
