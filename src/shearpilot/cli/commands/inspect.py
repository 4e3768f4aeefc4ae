from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.output import JsonFlag, print_json
from shearpilot.files.options import ReadOptions


@with_curve_options
def command(
    file: Annotated[Path, typer.Argument(help="A curve file, a workbook or a run's folder.")],
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Show what a file was read as, and how.

    \b
    Example:
      shearpilot inspect export.csv --box-size 60
    """
    from shearpilot.files.reader import read_curve

    curve = read_curve(file, options)
    print_json({"points": len(curve), "normal_stress_kpa": curve.normal_stress_kpa})
