"""The flags that the analysing and predicting commands share, and the checks on them."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.output import note
from shearpilot.core.errors import InputError
from shearpilot.messages import Message, Quantity

if TYPE_CHECKING:
    from shearpilot.importers.tables.box import FileBox
    from shearpilot.soil.curve import Curve

DISPLACEMENTS_MM = (0.1, 200)
MAX_CURVE_OF_BOX = 0.4


def _new_picture(path: Path | None) -> Path | None:
    if path is not None and path.suffix.lower() != ".png":
        raise InputError(Message("cli_plot_not_png", path=path))
    return path


PlotFile = Annotated[
    Path | None,
    typer.Option("--plot", metavar="FILE", callback=_new_picture, help="Draw it in this PNG file."),
]


def check_range(flag: str, value: float | None, low: float, high: float, unit: str = "") -> None:
    if value is not None and not low <= value <= high:
        raise InputError(
            Message("cli_out_of_range", option=flag, given=value, minimum=low, maximum=Quantity(high, unit))
        )


def numbers_in(flag: str, text: str, example: str, count: int | None = None) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        numbers = []
    if not numbers or len(numbers) != (count or len(numbers)):
        raise InputError(Message("cli_not_numbers", option=flag, given=text, count=count, example=example))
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
Target = Annotated[float, typer.Option("--target", metavar="FRACTION", help="The target mobilization.")]
Method = Annotated[str, typer.Option("--method", metavar="NAME", help="robust or published.")]
PriorFile = Annotated[Path | None, typer.Option("--prior", metavar="FILE", help="A prior saved by evaluate.")]


def _within_any_box(limit_mm: float | None) -> float | None:
    if limit_mm is not None and not 0 < limit_mm <= 1000:
        raise InputError(Message("cli_failure_limit_range", given=limit_mm))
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
        raise InputError(Message("cli_several_box_sizes"))
    if lengths_mm:
        return round(FAILURE_LIMIT_OF_BOX * lengths_mm.pop(), 2)
    for curve in curves:
        if (length_mm := curve.displacement_mm.max()) > MAX_CURVE_OF_BOX * USUAL_BOX_MM:
            raise InputError(
                Message("cli_curve_too_long", name=curve.name, length_mm=length_mm, box_mm=USUAL_BOX_MM)
            )
    limit_mm = round(FAILURE_LIMIT_OF_BOX * USUAL_BOX_MM, 2)
    note(Message("cli_box_size_assumed", limit_mm=limit_mm, box_mm=USUAL_BOX_MM))
    return limit_mm
