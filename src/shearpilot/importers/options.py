"""What the user says about a file, and how large it may be."""

from dataclasses import dataclass
from typing import Literal

BoxShape = Literal["square", "circular", "rectangular"]
VerticalSense = Literal["compression", "dilation"]

BOX_SIZES_MM = (10, 2000)
MAX_STRESS_KPA = 100_000


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a matter to the file. A column is its heading, or its number counted from 1."""

    normal_stresses_kpa: tuple[float, ...] | None = None  # one for each curve
    displacement_column: str | None = None
    shear_column: str | None = None
    vertical_column: str | None = None
    normal_column: str | None = None
    stage_column: str | None = None
    displacement_unit: str | None = None
    shear_unit: str | None = None  # of stress or of force
    vertical_unit: str | None = None
    normal_unit: str | None = None  # of stress or of force
    vertical_positive: VerticalSense | None = None
    box_size_mm: tuple[float, ...] | None = None  # a side or a diameter, or a length and a width
    box_shape: BoxShape | None = None
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal_mark: str | None = None
    curve: int | None = None  # counted from 1


NO_OPTIONS = ReadOptions()


MAX_FILE_BYTES = 300_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_LINE_CHARACTERS = 100_000
MAX_TEXT_ROWS = 20_000  # rows in one run that are not readings
MAX_HEADER_SEARCHES = 500  # that fail, before a sheet's first table
MAX_BLOCKS = 20_000  # runs of readings between titles, repeated headings and remarks
MAX_CURVES = 500
MIN_POINTS = 5
