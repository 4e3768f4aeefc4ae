"""The flags that the analysing and predicting commands share, and the checks on them."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.output import note
from shearpilot.core.errors import InputError

if TYPE_CHECKING:
    from shearpilot.importers.tables.box import FileBox
    from shearpilot.soil.curve import Curve

DISPLACEMENTS_MM = (0.1, 200)
LONGEST_CURVE_OF_BOX = 0.4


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


def _within_the_predictors_range(expected_mm: float | None) -> float | None:
    check_range("--expected-peak-displacement", expected_mm, *DISPLACEMENTS_MM, "mm")
    return expected_mm


ExpectedPeak = Annotated[
    float | None,
    typer.Option(
        "--expected-peak-displacement",
        metavar="MM",
        callback=_within_the_predictors_range,
        help="From an earlier test on this soil.",
    ),
]
Target = Annotated[float, typer.Option("--target", metavar="SHARE", help="The target mobilization.")]
Method = Annotated[str, typer.Option("--method", metavar="NAME", help="robust or published.")]
PriorFile = Annotated[Path | None, typer.Option("--prior", metavar="FILE", help="A prior saved by evaluate.")]


def _within_any_box(limit_mm: float | None) -> float | None:
    if limit_mm is not None and not 0 < limit_mm <= 1000:
        raise InputError(f"--failure-limit {limit_mm:g}: give from 0 to 1000 mm, such as 6.")
    return limit_mm


FailureLimit = Annotated[
    float | None,
    typer.Option(
        "--failure-limit",
        metavar="MM",
        callback=_within_any_box,
        help="Where a curve with no peak fails. By default 10 % of the box.",
    ),
]


def failure_limit_mm(
    given_mm: float | None, boxes: Iterable["FileBox | None"], curves: Iterable["Curve"]
) -> float:
    from shearpilot.plan.model import FAILURE_LIMIT_OF_BOX, USUAL_BOX_MM

    check_range("--failure-limit", given_mm, *DISPLACEMENTS_MM, "mm")  # the predictor's own range
    if given_mm is not None:
        return given_mm
    lengths_mm = {round(box.length_mm, 1) for box in boxes if box}
    if len(lengths_mm) > 1:
        raise InputError(
            "The tests come from boxes of several sizes. List each size apart, or give --failure-limit."
        )
    if lengths_mm:
        return round(FAILURE_LIMIT_OF_BOX * lengths_mm.pop(), 2)
    for curve in curves:
        if (length_mm := curve.displacement_mm.max()) > LONGEST_CURVE_OF_BOX * USUAL_BOX_MM:
            raise InputError(
                f"{curve.name}: it runs to {length_mm:.0f} mm, too far for the usual 60 mm box. "
                "Give --box-size or --failure-limit."
            )
    note("No box size is stated, so the failure limit is 6 mm, as for a 60 mm box (--failure-limit).")
    return round(FAILURE_LIMIT_OF_BOX * USUAL_BOX_MM, 2)
