"""A table with one row for each specimen: its normal stress and its peak."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shearpilot.files.options import NO_OPTIONS, ReadOptions
from shearpilot.soil.curve import Array


@dataclass(frozen=True, eq=False)
class PeakTable:
    normal_stresses_kpa: Array
    peaks_kpa: Array
    residuals_kpa: Array | None = None  # NaN where a specimen has none
    points: list[str] | None = None  # the sampling point of each row


def read_peak_table(path: Path, options: ReadOptions = NO_OPTIONS) -> PeakTable | None:
    """None if the file is not a table of peaks."""
    if not path.is_file() or not path.read_bytes().startswith(b"normal_stress_kpa,peak_shear_stress_kpa"):
        return None
    table = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2, usecols=(0, 1))
    return PeakTable(table[:, 0], table[:, 1])
