"""The workshop's process: `python -m ...worker JOB FOLDER` writes the job's file to standard output."""

import math
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

_EXPORTS = {"readings.csv": "csv", "run.json": "json", "run.ags": "ags4"}


def make(job: str, folder: Path) -> Iterable[bytes]:
    if job in _EXPORTS:
        from shearpilot.files.export.formats import export_run

        return export_run(folder, _EXPORTS[job])
    if job == "results.json":
        from shearpilot.results.load import load_results
        from shearpilot.service.mqtt.messages import encode

        return [encode(load_results(folder).document())]
    if job == "picture":
        from shearpilot.report.summary_plot import save_summary_plot

        save_summary_plot(folder)
        return []
    if job == "history":
        return [_history(folder)]
    return [_report(job, folder)]


def _report(job: str, folder: Path) -> bytes:
    from shearpilot.report.compose import compose
    from shearpilot.report.html_file import html_bytes
    from shearpilot.report.pdf_file import pdf_bytes
    from shearpilot.report.units import SI
    from shearpilot.results.dossier import open_dossier

    with open_dossier(folder) as dossier:  # nothing is written there: someone who may only view can ask
        return (pdf_bytes if job == "report.pdf" else html_bytes)(compose(dossier, SI))


def _history(folder: Path) -> bytes:
    from shearpilot.control.outcomes import Sample
    from shearpilot.control.states import Phase
    from shearpilot.record.reader import RunReader, Span
    from shearpilot.service.headless.curves import MOST_POINTS
    from shearpilot.service.mqtt.messages import encode

    def samples(record: RunReader, span: Span) -> Iterator[Sample]:
        trace = record.trace([span], 2 * MOST_POINTS)
        columns = (
            trace.displacement_mm,
            trace.shear_stress_kpa,
            trace.normal_stress_kpa,
            trace.settlement_mm,
        )
        for time_s, *values in zip(trace.time_s, *columns, strict=True):
            moved, shear, normal, vertical = (None if math.isnan(value) else value for value in values)
            yield Sample(time_s, span.stage, span.step, span.phase, moved, shear, normal, vertical)

    with RunReader(folder) as record:
        spans = record.spans()
        drawn = [span for span in spans if span.phase is Phase.SHEARING or span is spans[-1]]
        return encode(
            {"samples": [s for span in drawn for s in samples(record, span)], "events": record.events()}
        )


def main() -> None:
    if sys.platform != "win32" and sys.argv[1] != "history":  # a resume waits for its history
        os.nice(5)  # before the heavy imports, so that the rigs come first throughout
    from shearpilot.core.errors import ShearpilotError

    try:
        sys.stdout.buffer.writelines(make(sys.argv[1], Path(sys.argv[2])))
    except ShearpilotError as error:
        print(" ".join(str(error).split()), file=sys.stderr)
        sys.exit(error.exit_status)


if __name__ == "__main__":
    main()
