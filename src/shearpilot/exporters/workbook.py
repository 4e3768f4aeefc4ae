"""A job's tests as an Excel workbook, in SI: what its sheets hold."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shearpilot.exporters.delivery import AbsentTest, DeliveredTest
from shearpilot.exporters.xlsx import Block, Row, xlsx_bytes
from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import SI
from shearpilot.plan.details import SoilSample
from shearpilot.results.model import StageResult
from shearpilot.results.procedure import deviations, failure_criterion
from shearpilot.results.stage_table import COLUMNS, VERDICT_LABELS


class SheetRows(NamedTuple):
    """All that the workbook needs of a test, so that its runs can be closed."""

    number: int
    tables: dict[str, list[Row]]  # by the sheet's title
    curves: list[Block]


def workbook_rows(test: DeliveredTest) -> SheetRows:
    key = _key(test.number, test.data.details.sample)
    sheets = {"Tests": _test, "Stages": _stages, "Residual": _residuals}
    with reading_as("client"):
        tables = {title: [key | row for row in rows_of(test)] for title, rows_of in sheets.items()}
    return SheetRows(test.number, tables, list(_curves(test, key)))


def workbook_bytes(tests: Sequence[SheetRows], absent: Sequence[AbsentTest] = ()) -> bytes:
    tables: dict[str, list[Row]] = {"Tests": []}
    for test in sorted([*tests, *map(_without_result, absent)], key=lambda test: test.number):
        for title, rows in test.tables.items():
            tables.setdefault(title, []).extend(rows)
    return xlsx_bytes(tables, "Curves", [curve for test in tests for curve in test.curves])


def _without_result(test: AbsentTest) -> SheetRows:
    with reading_as("client"):
        about: Row = {"Status": test.status, "Remarks": str(test.reason or "")}
    return SheetRows(
        test.number, {"Tests": [_key(test.number, test.sample) | _type_and_id(test.sample) | about]}, []
    )


def _key(number: int, sample: SoilSample) -> Row:
    return {
        "Test": number,
        "Location": sample.location,
        "Depth (m)": sample.top_m,
        "Sample": sample.reference,
    }


def _type_and_id(sample: SoilSample) -> Row:
    return {"Sample type": sample.type, "Sample ID": sample.id}


def _test(test: DeliveredTest) -> Iterator[Row]:
    results, details = test.data.results, test.data.details
    peak, residual, bound = results.envelope, results.residual_envelope, results.lower_bound_envelope
    low_kpa, high_kpa = (peak and peak.cohesion_interval_kpa) or (None, None)
    low_deg, high_deg = (peak and peak.friction_angle_interval_deg) or (None, None)
    yield {
        **_type_and_id(details.sample),
        "Job": details.project.id,
        "Status": "Simulated" if results.simulated else test.status,
        "Verdict": VERDICT_LABELS[results.verdict] if results.verdict else "Not checked",
        "c' (kPa)": peak.cohesion_kpa if peak else None,
        "φ' (°)": peak.friction_angle_deg if peak else None,
        "From peaks": ("PREDICTED in part" if results.predicted_stages else "measured") if peak else None,
        "Residual c' (kPa)": residual.cohesion_kpa if residual else None,
        "Residual φ' (°)": residual.friction_angle_deg if residual else None,
        "Certificate": test.certificate,
        "Description": details.sample.description,
        "Reasons for doubt": " ".join(map(str, results.verdict_reasons)),
        "Deviations": " ".join(map(str, deviations(test.data))),
        "c', 90 % from (kPa)": low_kpa,
        "c', 90 % to (kPa)": high_kpa,
        "φ', 90 % from (°)": low_deg,
        "φ', 90 % to (°)": high_deg,
        "Lower bound c' (kPa)": bound.cohesion_kpa if bound else None,
        "Lower bound φ' (°)": bound.friction_angle_deg if bound else None,
        "Remarks": " ".join(map(str, test.remarks)),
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
        specimen, given = results.specimens[place], test.data.details.specimens[place].given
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


def _curves(test: DeliveredTest, key: Row) -> Iterator[Block]:
    for number, curve in test.data.curves.items():
        columns = {
            "Displacement (mm)": curve.displacement_mm,
            "Shear stress (kPa)": curve.shear_stress_kpa,
            "Compression (mm)": curve.vertical_mm,
        }
        yield Block(key | {"Stage": number}, columns, len(curve))
