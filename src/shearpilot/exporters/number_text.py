"""Whole arrays of numbers and times as text. Formatting them one by one is most of a long export."""

import numpy as np
import orjson
from numpy.typing import NDArray

from shearpilot.soil.curve import Array

_POWERS = 10.0 ** np.arange(23)  # all exact
_SMALLEST_WITHOUT_EXPONENT = 1e-4


def json_numbers(values: Array) -> bytes:
    """Row after row, with commas between. NaN and infinity are null."""
    return orjson.dumps(values.ravel(), option=orjson.OPT_SERIALIZE_NUMPY)[1:-1]


def csv_lines(values: Array, digits: NDArray[np.int_], texts: dict[int, list[bytes]]) -> bytes:
    """Each number as `%g` writes it, to its column's `digits`, and NaN as an empty cell.

    A column of `texts` is NaN in `values`."""
    rounded, is_plain = _rounded(values, digits)
    others = np.flatnonzero(~is_plain)
    columns = others % len(digits)
    cells = np.full(len(others), b"", object)
    for column, text in texts.items():
        cells[columns == column] = text
    for place in np.flatnonzero(~np.isnan(values.ravel()[others])).tolist():
        cells[place] = b"%.*g" % (int(digits[columns[place]]), values.flat[others[place]])
    rounded.ravel()[others] = np.nan
    return _template(json_numbers(rounded), len(digits)) % tuple(cells.tolist())


def _rounded(values: Array, digits: NDArray[np.int_]) -> tuple[Array, NDArray[np.bool_]]:
    """The second is false for a number that needs an exponent, or that lies too near a tie to be sure."""
    size = np.abs(values)
    is_plain = (size >= _SMALLEST_WITHOUT_EXPONENT) & (size < _POWERS[digits] - 1)
    exponents = np.floor(np.log10(np.where(is_plain, size, 1.0))).astype(int)
    scales = _POWERS.take(digits - 1 - exponents, mode="clip")
    with np.errstate(invalid="ignore", over="ignore"):
        scaled = values * scales
        whole = np.rint(scaled)
        is_plain &= np.abs(scaled - whole) < 0.499
    return whole / scales, is_plain | (size == 0)


def _template(numbers: bytes, width: int) -> bytes:
    """In lines of `width` cells, without the ".0" of whole numbers, and with %b for each null."""
    text = np.frombuffer(bytearray(numbers + b","), np.uint8)
    ends = np.flatnonzero(text == ord(","))
    text[ends[width - 1 :: width]] = ord("\n")
    last = text[ends - 1]
    nulls, zeros = ends[last == ord("l")], ends[last == ord("0")]  # only a whole number ends in 0
    text[nulls - 4], text[nulls - 3] = ord("%"), ord("b")
    for dropped in (nulls, zeros):
        text[dropped - 1] = text[dropped - 2] = 0
    return text.tobytes().translate(None, b"\0")


def utc_texts(utc_s: Array, tail: bytes = b"") -> list[bytes]:
    """As 2026-03-01T09:30:00.250Z, each followed by `tail`."""
    fraction, whole = np.modf(utc_s)
    milliseconds = whole.astype(np.int64) * 1000 + np.rint(fraction * 1e6).astype(np.int64) // 1000
    minutes, within = np.divmod(milliseconds, 60_000)
    distinct, places = np.unique(minutes, return_inverse=True)
    starts = np.strings.add(distinct.astype("M8[m]").astype("S16"), b":00.000Z" + tail)[places]
    letters = starts.view(np.uint8).reshape(len(starts), -1)
    for column, unit in ((17, 10_000), (18, 1000), (20, 100), (21, 10), (22, 1)):
        letters[:, column] = ord("0") + within // unit % 10
    texts: list[bytes] = starts.tolist()
    return texts
