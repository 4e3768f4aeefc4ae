"""One background job: `python -m ...job_worker JOB FOLDER` writes its file to standard output."""

import math
import os
import pickle
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shearpilot.service.views.followed import History

_EXPORTS = {"readings.csv": "csv", "run.json": "json", "run.ags": "ags4"}
_OF_THE_LAB = ("certificate.pdf", "draft.pdf", "record.pdf", "job.ags", "job.xlsx", "certificates.zip")
_AWAITED = ("resume", "results")  # by somebody at the rig


def make(job: str, folder: Path, *arguments: str) -> Iterable[bytes]:
    if job in _EXPORTS:
        from shearpilot.exporters.formats import export_run

        return export_run(folder, _EXPORTS[job])
    if job in _OF_THE_LAB:
        return [_lab_file(job, folder, *arguments)]
    if job in ("upload", "preview"):
        from shearpilot.lab.upload_preview import preview_upload
        from shearpilot.lab.uploads import UploadOptions, read_upload

        read = read_upload if job == "upload" else preview_upload
        return [read(folder, UploadOptions.model_validate_json(arguments[0])).model_dump_json().encode()]
    if job in ("results", "results.json"):
        return [_results(folder, stores=job == "results")]
    if job == "picture":
        from shearpilot.report.summary_plot import save_summary_plot

        save_summary_plot(folder)
        return []
    if job == "resume":
        from shearpilot.plan.commands import ResumeOptions
        from shearpilot.runtime.start import ResumedRun

        start = ResumedRun(folder, ResumeOptions.model_validate_json(arguments[0]), arguments[1])
        return [pickle.dumps((pickle.dumps(start), _history(folder)))]
    return [pickle.dumps(_history(folder)) if job == "history" else _report(job, folder, *arguments)]


def _lab_file(job: str, runs: Path, number: str, *more: str) -> bytes:
    from shearpilot.lab import documents
    from shearpilot.lab.database import Lab
    from shearpilot.lab.filed_test import Certificate

    lab = Lab(runs)
    if job == "certificate.pdf":
        return documents.certificate(
            lab, int(number), (int(more[0]), Certificate.model_validate_json(more[1]))
        )
    if job == "record.pdf":
        return documents.full_record(lab, int(number), more[0])
    makers: dict[str, Callable[[Lab, int], bytes]] = {
        "draft.pdf": documents.certificate,
        "job.ags": documents.job_ags4,
        "job.xlsx": documents.job_workbook,
        "certificates.zip": documents.job_certificates,
    }
    return makers[job](lab, int(number))


def _results(folder: Path, stores: bool) -> bytes:
    from shearpilot.results.load import load_results, store_missing_results
    from shearpilot.service.encoding import encode

    if stores:
        store_missing_results(folder)
    return encode(load_results(folder).document())


def _report(job: str, folder: Path, units: str = "si") -> bytes:
    from shearpilot.core.choices import units_named
    from shearpilot.report.compose import compose
    from shearpilot.report.pdf_file import pdf_bytes
    from shearpilot.report.write import html_bytes
    from shearpilot.results.report_data import open_report_data

    with open_report_data(folder) as data:  # nothing is written there: someone who may only view can ask
        return (pdf_bytes if job == "report.pdf" else html_bytes)(compose(data, units_named(units)))


def _history(folder: Path) -> "History":
    from shearpilot.plan.outcomes import Sample
    from shearpilot.plan.states import Phase
    from shearpilot.record.reader import RunReader, Span
    from shearpilot.service.views.curves import MAX_POINTS
    from shearpilot.service.views.followed import MAX_EVENTS, History

    def samples(record: RunReader, span: Span) -> Iterator[Sample]:
        trace = record.trace([span], 2 * MAX_POINTS if span.phase is Phase.SHEARING else points_of_others)
        columns = (
            trace.displacement_mm,
            trace.shear_stress_kpa,
            trace.normal_stress_kpa,
            trace.settlement_mm,
        )
        for time_s, *values in zip(
            trace.time_s.tolist(), *(column.tolist() for column in columns), strict=True
        ):
            moved, shear, normal, vertical = (None if math.isnan(value) else value for value in values)
            yield Sample(time_s, span.stage, span.step, span.phase, moved, shear, normal, vertical)

    with RunReader(folder) as record:
        spans = record.spans()
        points_of_others = min(2 * MAX_POINTS, max(12, 20 * MAX_POINTS // max(1, len(spans))))
        return History([s for span in spans for s in samples(record, span)], record.events()[-MAX_EVENTS:])


def main() -> None:
    # Much lower, and other programs would starve it.
    if sys.platform != "win32" and sys.argv[1] not in _AWAITED:
        os.nice(2)
    from shearpilot.core.errors import ShearpilotError

    try:
        sys.stdout.buffer.writelines(make(sys.argv[1], Path(sys.argv[2]), *sys.argv[3:]))
    except ShearpilotError as error:
        print(" ".join(str(error).split()), file=sys.stderr)
        sys.exit(error.exit_status)


if __name__ == "__main__":
    main()
