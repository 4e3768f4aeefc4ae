"""The background jobs. Each imports its own libraries, which the web process then never loads."""

from __future__ import annotations

import importlib
import json
import math
import pickle
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from shearpilot.lab.filed_test import Certificate
    from shearpilot.lab.history import Author
    from shearpilot.lab.uploads import Upload, UploadedCurves, UploadOptions
    from shearpilot.messages import Message
    from shearpilot.plan.commands import ResumeOptions
    from shearpilot.plan.model import UsedValidation
    from shearpilot.results.model import Results
    from shearpilot.results.validation.workers import Progress
    from shearpilot.service.views.followed import History

RunFile = Literal["report.pdf", "report.html", "results.json", "readings.csv", "run.json", "run.ags"]
JobFile = Literal["job.ags", "job.xlsx", "certificates.zip"]

MAX_READINGS_TO_WAIT_FOR = 100_000
_EXPORTS = {"readings.csv": "csv", "run.json": "json", "run.ags": "ags4"}


def run_file(folder: Path, file: RunFile, units: str = "si") -> Iterable[bytes]:
    """Nothing is written into the run, since someone who may only view can ask."""
    if file in _EXPORTS:
        from shearpilot.exporters.formats import export_run

        return export_run(folder, _EXPORTS[file])
    if file == "results.json":
        from shearpilot.results.load import load_results
        from shearpilot.service.encoding import encode

        return [encode(load_results(folder).document())]
    return [_report(folder, file, units)]


def _report(folder: Path, file: RunFile, units: str) -> bytes:
    from shearpilot.core.choices import units_named
    from shearpilot.lab.database import Lab
    from shearpilot.lab.documents import language_of_run
    from shearpilot.report.compose import compose
    from shearpilot.report.pdf_file import pdf_bytes
    from shearpilot.report.write import html_bytes
    from shearpilot.results.report_data import open_report_data

    language = language_of_run(Lab(folder.parent), folder.name)
    with open_report_data(folder) as data:
        return (pdf_bytes if file == "report.pdf" else html_bytes)(
            compose(data, units_named(units), language)
        )


def job_file(runs: Path, job: int, file: JobFile, path: Path) -> Sequence[Message]:
    """Writes it to `path`, and tells which tests it leaves out."""
    from shearpilot.lab import deliveries
    from shearpilot.lab.database import Lab

    makers = {
        "job.ags": deliveries.job_ags4,
        "job.xlsx": deliveries.job_workbook,
        "certificates.zip": deliveries.job_certificates,
    }
    content, left_out = makers[file](Lab(runs), job)
    path.write_bytes(content)
    return left_out


def load_typesetter() -> None:
    importlib.import_module("shearpilot.lab.documents")


def certificate(runs: Path, test: int, to_issue: tuple[int, Certificate] | None = None) -> bytes:
    from shearpilot.lab import documents
    from shearpilot.lab.database import Lab

    return documents.certificate(Lab(runs), test, to_issue)


def example_certificate(runs: Path, language: str) -> bytes:
    from shearpilot.lab import letterhead
    from shearpilot.lab.database import Lab

    return letterhead.example_certificate(Lab(runs), language)


def try_template(runs: Path, template: bytes) -> None:
    from shearpilot.lab import letterhead
    from shearpilot.lab.database import Lab

    letterhead.try_template(Lab(runs), template)


def full_record(runs: Path, test: int, units: str) -> bytes:
    from shearpilot.lab import documents
    from shearpilot.lab.database import Lab

    return documents.full_record(Lab(runs), test, units)


def uploaded_curves(
    path: Path, options: UploadOptions, last: UploadedCurves | None, validation: UsedValidation | None
) -> Upload:
    from shearpilot.lab.uploads import read_upload

    return read_upload(path, options, last, validation)


def unpacked_run(runs: Path, archive: Path, folder: Path) -> str:
    from shearpilot.lab.database import Lab
    from shearpilot.lab.run_upload import unpack_run

    return unpack_run(Lab(runs), archive, folder)


def preview_json(path: Path, options: UploadOptions, validation: UsedValidation | None) -> bytes:
    from shearpilot.lab.upload_preview import preview_upload

    return preview_upload(path, options, validation).model_dump_json().encode()


def validation(runs: Path, fits_prior: bool, author: Author, progress_file: Path) -> int:
    from shearpilot.lab.database import Lab
    from shearpilot.lab.validating import make_validation

    def tell(progress: Progress) -> None:
        progress_file.write_text(json.dumps(progress), encoding="utf-8")

    return make_validation(Lab(runs), fits_prior, author, tell)


def results(folder: Path) -> Results:
    """Those of a run that has ended for good are also stored in it."""
    from shearpilot.results.load import load_results, store_missing_results

    store_missing_results(folder)
    return load_results(folder)


def draw_picture(folder: Path) -> None:
    from shearpilot.report.summary_plot import save_summary_plot

    save_summary_plot(folder)


def prepare_resume(folder: Path, options: ResumeOptions, source: Message) -> tuple[bytes, History | None]:
    """A pickled RunStart for the control process, and the curves so far unless those would hold it up."""
    from shearpilot.runtime.start import ResumedRun

    start = ResumedRun(folder, options, source)
    return pickle.dumps(start), history(folder) if start.reading_count < MAX_READINGS_TO_WAIT_FOR else None


def history(folder: Path) -> History:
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
