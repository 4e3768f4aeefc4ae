"""A job's tests as an Excel workbook, in SI. Numbers are numbers, and text is never a formula."""

import io
import math
from collections.abc import Iterable, Iterator, Sequence

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from shearpilot.exporters.ags4 import DeliveredTest
from shearpilot.messages import Message
from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import SI
from shearpilot.results.model import StageResult
from shearpilot.results.procedure import deviations, failure_criterion
from shearpilot.results.stage_table import COLUMNS, VERDICT_LABELS

Row = dict[str, str | float | None]
MAX_ROWS = 1_000_000  # Excel ends at 1,048,576


def workbook_bytes(tests: Sequence[DeliveredTest]) -> bytes:
    book = Workbook(write_only=True)
    sheets = {"Tests": _test, "Stages": _stages, "Residual": _residuals, "Curves": _curves}
    for title, rows_of in sheets.items():
        rows = (
            {"Test": number} | _sample(test) | row
            for number, test in enumerate(tests, 1)
            for row in rows_of(test)
        )
        with reading_as("client"):
            _add_sheet(book, title, rows)
    book.save(content := io.BytesIO())
    return content.getvalue()


def _add_sheet(book: Workbook, title: str, rows: Iterator[Row]) -> None:
    if (first := next(rows, None)) is None:
        return
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for place, heading in enumerate(first, 1):
        sheet.column_dimensions[get_column_letter(place)].width = max(11, len(heading) + 3)

    def cells(values: Iterable[str | float | None]) -> list[Cell]:
        made = []
        for value in values:
            if isinstance(value, str):
                cell = WriteOnlyCell(sheet, "".join(c if c.isprintable() else " " for c in value))
                cell.data_type, cell.quotePrefix = "s", value.startswith(("=", "+", "-", "@"))
            else:
                cell = WriteOnlyCell(sheet, value if value is not None and math.isfinite(value) else None)
            made.append(cell)
        return made

    sheet.append([_bold(cell) for cell in cells(first)])
    sheet.append(cells(first.values()))
    for count, row in enumerate(rows, 3):
        if count > MAX_ROWS:
            sheet.append(cells([str(Message("export_sheet_full"))]))
            break
        sheet.append(cells(row.values()))


def _bold(cell: Cell) -> Cell:
    cell.font = Font(bold=True)
    return cell


def _sample(test: DeliveredTest) -> Row:
    sample = test.data.particulars.sample
    return {"Location": sample.location, "Depth (m)": sample.top_m, "Sample": sample.reference}


def _test(test: DeliveredTest) -> Iterator[Row]:
    results, particulars = test.data.results, test.data.particulars
    peak, residual, bound = results.envelope, results.residual_envelope, results.lower_bound_envelope
    low_kpa, high_kpa = (peak and peak.cohesion_interval_kpa) or (None, None)
    low_deg, high_deg = (peak and peak.friction_angle_interval_deg) or (None, None)
    yield {
        "Sample type": particulars.sample.type,
        "Sample ID": particulars.sample.id,
        "Job": particulars.project.id,
        "Status": "Simulated" if results.simulated else test.status,
        "Verdict": VERDICT_LABELS[results.verdict] if results.verdict else "Not checked",
        "c' (kPa)": peak.cohesion_kpa if peak else None,
        "φ' (°)": peak.friction_angle_deg if peak else None,
        "From peaks": ("PREDICTED in part" if results.predicted_stages else "measured") if peak else None,
        "Residual c' (kPa)": residual.cohesion_kpa if residual else None,
        "Residual φ' (°)": residual.friction_angle_deg if residual else None,
        "Certificate": test.certificate,
        "Description": particulars.sample.description,
        "Reasons for doubt": " ".join(map(str, results.verdict_reasons)),
        "Deviations": " ".join(map(str, deviations(test.data))),
        "c', 90 % from (kPa)": low_kpa,
        "c', 90 % to (kPa)": high_kpa,
        "φ', 90 % from (°)": low_deg,
        "φ', 90 % to (°)": high_deg,
        "Lower bound c' (kPa)": bound.cohesion_kpa if bound else None,
        "Lower bound φ' (°)": bound.friction_angle_deg if bound else None,
    }


def _of_stage(stage: StageResult, *keys: str) -> Row:
    """Columns of the stage table, as numbers. A peak that is in no envelope is left empty."""
    row: Row = {}
    for column in (COLUMNS[key] for key in keys):
        value = column.value(stage) if stage.is_usable or not column.is_of_peak else None
        assert not isinstance(value, tuple), "a range takes two cells"
        row[column.heading(SI)] = value
    return row


def _stages(test: DeliveredTest) -> Iterator[Row]:
    results = test.data.results
    for stage in results.stages:
        place = next(n for n, specimen in enumerate(results.specimens) if stage.stage in specimen.stages)
        specimen, given = results.specimens[place], test.data.particulars.specimens[place].given
        low_kpa, high_kpa = (stage.is_usable and stage.peak_shear_stress_interval_kpa) or (None, None)
        yield {
            **_of_stage(stage, "stage"),
            "Specimen": specimen.name or str(place + 1),
            **_of_stage(stage, "normal_stress", "peak_shear_stress", "peak_displacement", "basis"),
            "90 % from (kPa)": low_kpa,
            "90 % to (kPa)": high_kpa,
            **_of_stage(stage, "verdict", "stated_rate"),
            "Height (mm)": given.height_mm,
            "Wet mass (g)": given.wet_mass_g,
            "Dry mass (g)": given.dry_mass_g,
            "Water content (%)": specimen.state.water_content_percent,
            "Final water content (%)": specimen.state.final_water_content_percent,
            "Bulk density (Mg/m³)": specimen.state.bulk_density_mg_m3,
            "Dry density (Mg/m³)": specimen.state.dry_density_mg_m3,
            "Void ratio": specimen.state.void_ratio,
            "Failure criterion": str(failure_criterion(stage)),
        }


def _residuals(test: DeliveredTest) -> Iterator[Row]:
    for residual in test.data.results.residuals:
        yield {
            "Normal stress (kPa)": residual.normal_stress_kpa,
            "Residual shear stress (kPa)": residual.shear_stress_kpa,
            "Traverses": residual.traverses,
            "Steady": "yes" if residual.steady else "no",
        }


def _curves(test: DeliveredTest) -> Iterator[Row]:
    for number, curve in test.data.curves.items():
        for place in range(len(curve)):
            yield {
                "Stage": number,
                "Displacement (mm)": float(curve.displacement_mm[place]),
                "Shear stress (kPa)": float(curve.shear_stress_kpa[place]),
                "Compression (mm)": None if curve.vertical_mm is None else float(curve.vertical_mm[place]),
            }
