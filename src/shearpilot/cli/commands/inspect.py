from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.output import JsonFlag, curves_document, note, print_json, print_lines, print_table
from shearpilot.importers.options import ReadOptions
from shearpilot.messages import Message
from shearpilot.messages.units import SI


@with_curve_options
def command(
    file: Annotated[Path, typer.Argument(help="A text file, a workbook, a DS7 export or a run's folder.")],
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Show what a file is read as, and how.

    \b
    Example:
      shearpilot inspect export.csv --box-size 60
    """
    from shearpilot.importers.imported_test import with_rising_marked
    from shearpilot.importers.reader import read_file

    imported = with_rising_marked(read_file(file, options))
    if as_json:
        for warning in imported.warnings:
            note(warning)
        curves = [
            {
                "points": len(curve),
                "peak_shear_stress_kpa": curve.peak_shear_stress_kpa,
                "peak_displacement_mm": curve.peak_displacement_mm,
                "normal_stress_kpa": curve.normal_stress_kpa,
                "stopped_before_peak": curve in imported.stopped_early,
            }
            for curve in imported.curves
        ]
        print_json(curves_document(curves) | {"notes": imported.notes})
        return
    print_table(
        ["Curve", "Points", "Normal stress, kPa", "Largest shear stress, kPa", "at, mm", "Travel, mm"],
        [
            [
                curve.name,
                str(len(curve)),
                SI.stress.number(curve.normal_stress_kpa) if curve.normal_stress_kpa else "not stated",
                SI.stress.number(curve.peak_shear_stress_kpa)
                + " (not a peak)" * (curve in imported.stopped_early),
                SI.length.number(curve.peak_displacement_mm),
                SI.length.number(curve.displacement_mm.max()),
            ]
            for curve in imported.curves
        ],
    )
    print("How it was read:")
    for line in imported.notes:
        shown = Message("cli_warning", warning=line) if line in imported.warnings else line
        print_lines(f"  {shown}")
