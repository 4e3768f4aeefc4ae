"""The flags that the predicting commands share, and the failure limit that they come to."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.analysis_options import check_range
from shearpilot.cli.output import note
from shearpilot.core.errors import InputError

if TYPE_CHECKING:
    from shearpilot.files.box import Box
    from shearpilot.soil.curve import Curve

DISPLACEMENTS_MM = (0.1, 200)
LONGEST_CURVE_OF_BOX = 0.4

Target = Annotated[float, typer.Option("--target", metavar="SHARE", help="The target mobilization.")]
ExpectedPeak = Annotated[
    float | None,
    typer.Option("--expected-peak-displacement", metavar="MM", help="From an earlier test on this soil."),
]
Method = Annotated[str, typer.Option("--method", metavar="NAME", help="robust or published.")]
PriorFile = Annotated[Path | None, typer.Option("--prior", metavar="FILE", help="A prior saved by evaluate.")]
FailureLimit = Annotated[
    float | None,
    typer.Option(
        "--failure-limit", metavar="MM", help="Where a curve with no peak fails. By default 10 % of the box."
    ),
]


def failure_limit_mm(
    given_mm: float | None, boxes: Iterable["Box | None"], curves: Iterable["Curve"]
) -> float:
    from shearpilot.control.plan import FAILURE_LIMIT_OF_BOX, USUAL_BOX_MM

    check_range("--failure-limit", given_mm, *DISPLACEMENTS_MM, "mm")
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
