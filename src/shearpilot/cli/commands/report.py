from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.options import FailureLimit
from shearpilot.cli.output import JsonFlag, print_json, print_lines
from shearpilot.cli.subject import (
    DetailsOption,
    OneSpecimenOption,
    Sources,
    StoppedEarlyOption,
    note_warnings,
    open_subjects,
    samples_in_words,
    stated_by,
)
from shearpilot.core.errors import InputError
from shearpilot.importers.options import ReadOptions
from shearpilot.messages import Message


@with_curve_options
def command(
    sources: Sources,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="DIR", help="Where to write. By default the run's folder, or else here."
        ),
    ] = None,
    units: Annotated[
        str, typer.Option("--units", metavar="si|us", help="kPa and mm, or psf and inches.")
    ] = "si",
    language: Annotated[
        str,
        typer.Option(
            "--language", metavar="en|de|es|pt|zh", help="English, German, Spanish, Portuguese or Chinese."
        ),
    ] = "en",
    details_file: DetailsOption = None,
    stopped_early: StoppedEarlyOption = None,
    one_specimen: OneSpecimenOption = None,
    failure_limit: FailureLimit = None,
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Write a client's report, as report.html and report.pdf.

    It takes a run, finished or not; several runs of one sample, for one envelope; or curves from another
    machine. It replaces its own earlier report.

    \b
    Example:
      shearpilot report runs/bh1 --units us
      shearpilot report runs/bh1 --language de
      shearpilot report runs/bh2-a runs/bh2-b runs/bh2-c --out bh2
      shearpilot report a.csv b.csv c.csv --normal-stress 50,100,200 --out bh2
    """
    from shearpilot.record.folder import RECORD
    from shearpilot.report.write import save_report

    stated = stated_by(stopped_early, one_specimen, failure_limit)
    with open_subjects(sources, details_file, stated, options) as tests:
        if len(tests) > 1:
            raise InputError(Message("cli_several_samples", samples=samples_in_words(tests)))
        (data,) = tests
        own_folder = data.run.path.parent if data.run else None
        folder = out or own_folder or Path()
        if (folder / RECORD).exists() and not (own_folder and folder.samefile(own_folder)):
            raise InputError(Message("cli_folder_of_another_run", folder=folder))
        html, pdf = save_report(data, folder, units, language)
    note_warnings(data)
    if as_json:
        print_json({"html": str(html), "pdf": str(pdf)})
    else:
        print_lines(str(html), str(pdf))
