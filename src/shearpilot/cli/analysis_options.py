"""What the analysis commands share: lists of numbers, checked ranges and the plot's file."""

from pathlib import Path
from typing import Annotated

import typer

from shearpilot.core.errors import InputError


def _new_picture(path: Path | None) -> Path | None:
    if path is not None and path.suffix.lower() != ".png":
        raise InputError(f"--plot {path}: the plot is a PNG picture. Give a name that ends in .png.")
    return path


PlotFile = Annotated[
    Path | None,
    typer.Option("--plot", metavar="FILE", callback=_new_picture, help="Draw it in this PNG file."),
]


def check_range(flag: str, value: float | None, low: float, high: float, unit: str = "") -> None:
    if value is not None and not low <= value <= high:
        raise InputError(f"{flag} {value:g}: give a value from {low:g} to {high:g} {unit}".rstrip() + ".")


def numbers_in(flag: str, text: str, example: str, count: int | None = None) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        numbers = []
    if not numbers or len(numbers) != (count or len(numbers)):
        raise InputError(
            f"{flag} {text!r:.60}: give {count or 'the'} numbers with commas between them "
            f"and a point in decimals, such as {example}."
        )
    return numbers
