"""The .ini files of ELE's DS7 software: forces in N, lengths in mm, and dilation positive."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes, excerpt
from shearpilot.importers.options import MAX_CURVES, MAX_ROWS, MIN_POINTS, ReadOptions
from shearpilot.importers.stages.curves import Found, check_gaps
from shearpilot.importers.stages.readings import DISPLACEMENT, LINE, SHEAR, VERTICAL, WIDTH
from shearpilot.importers.stages.screening import SpikeScreen
from shearpilot.importers.tables.box import FileBox, find_box
from shearpilot.importers.tables.facts import read_facts
from shearpilot.importers.tables.numbers import is_missing, parse_column, parse_number
from shearpilot.importers.tables.rows import Source
from shearpilot.importers.tables.text import file_text
from shearpilot.importers.tables.units import Kind
from shearpilot.importers.tables.values import given_unit
from shearpilot.messages import Message
from shearpilot.soil.curve import Array, Curve

Section = dict[str, tuple[int, str]]  # each key's line and value


def is_ds7(content: bytes) -> bool:
    head = content[:20_000].replace(b"\0", b"").lower()
    return (
        re.search(rb"\[ *(?:test data|apparatus sizes|shearing stage\d*) *\]\s+[\w #;][^\n\r,]*=", head)
        is not None
    )


def read_ds7(
    content: bytes, path: Path, options: ReadOptions, notes: Notes
) -> tuple[list[Found], FileBox | None]:
    source = Source(path)
    sections = _sections(file_text(content, options.encoding, path).text, source)
    line, area = sections.get("apparatus sizes", {}).get("box area", (0, ""))
    finding = find_box(read_facts([(line, ["Area [mm2]", area])]), options)
    if finding.box is None:
        raise InputError(Message("ds7_no_box", file=path, options=["box_size"]))
    notes.add(Message("ds7_found"))
    notes.add(finding.account)
    notes.add(Message("ds7_vertical_sign", sense=options.vertical_positive or "dilation"))
    found: list[Found] = []
    for name, section in sections.items():
        if not re.fullmatch(r"shearing stage ?\d*", name) or not section.get("force", (0, ""))[1]:
            continue
        curve, gaps = _curve(section, source, options, finding.box, notes)
        curve = replace(
            curve, normal_stress_kpa=_normal_stress(section, sections.get("consolidation stage", {}))
        )
        if found and _was_broken_off(found[-1].curve, curve):
            broken = found.pop()
            notes.add(Message("ds7_restarted", count=len(broken.curve), place=broken.place))
        found.append(Found(curve, source, np.full(len(curve), section["force"][0]), gaps=gaps))
    if not found:
        raise InputError(Message("ds7_no_shearing", file=path))
    if len(found) > 1 and len(found[-1].curve) < MIN_POINTS:
        notes.warn(Message("ds7_short_shear", place=found.pop().place))
    notes.add(Message("ds7_normal_stress"))
    notes.uses_box = True
    return found, finding.box


def _sections(text: str, source: Source) -> dict[str, Section]:
    sections: dict[str, Section] = {}
    section: Section = {}
    if text.count(",") > 4 * MAX_ROWS or text.count("\n") > 100 * MAX_CURVES:
        raise InputError(Message("ds7_too_many_readings", file=source.path, maximum=MAX_ROWS))
    for line, content in enumerate(map(str.strip, text.split("\n")), 1):
        if title := re.match(r"\[([^\]]*)\]", content):
            name = title[1].strip().lower()
            if name in sections:
                raise InputError(Message("ds7_second_section", at=source.at(line), name=excerpt(title[1])))
            section = sections[name] = {}
        elif "=" in content and content[0] not in ";#":
            key, value = content.split("=", 1)
            value = re.split(r"\s[;#]", value)[0].strip()
            if value.startswith('"') and value.count('"') == 1:
                raise InputError(Message("ds7_incomplete_line", at=source.at(line)))
            section[key.strip().lower()] = line, value.strip("\"' ")
    return sections


def _curve(
    section: Section, source: Source, options: ReadOptions, box: FileBox, notes: Notes
) -> tuple[Curve, Array]:
    """With a line number for each reading that it lacks."""

    def series(key: str, quantity: str) -> Array:
        line, text = section.get(key, (section["force"][0], ""))
        cells = [cell.strip() for cell in text.rstrip(", ").split(",")]
        values = parse_column(cells, ".", None)
        lacking = np.flatnonzero(np.isnan(values)).tolist() if text else []
        if bad := [n for n in lacking if not is_missing(cells[n])]:
            raise InputError(
                Message(
                    "ds7_not_a_number",
                    at=source.at(line),
                    number=bad[0] + 1,
                    key=key.title(),
                    cell=excerpt(cells[bad[0]]),
                )
            )
        if "." not in text and len(values) > 2:
            raise InputError(Message("ds7_no_decimal_point", at=source.at(line)))
        return values * factor(quantity)

    def factor(quantity: str) -> float:
        unit = given_unit(options, quantity)
        kind = unit.kind if unit else Kind.FORCE if quantity == "shear" else Kind.LENGTH
        return (unit.factor if unit else 1) * box.factor_for(kind)

    displacement_mm, stress_kpa = series("horizontal displacement", "displacement"), series("force", "shear")
    gauged = section.get("vertical displacement", (0, ""))[1] and options.vertical_column != "none"
    vertical_mm = series("vertical displacement", "vertical") if gauged else None
    if len(displacement_mm) != len(stress_kpa) or (
        vertical_mm is not None and len(vertical_mm) != len(stress_kpa)
    ):
        raise InputError(Message("ds7_unequal_lists", at=source.at(section["force"][0])))
    readings = np.full((len(stress_kpa), WIDTH), np.nan)
    readings[:, LINE], readings[:, DISPLACEMENT] = np.arange(1, len(readings) + 1), displacement_mm
    readings[:, SHEAR], readings[:, VERTICAL] = stress_kpa, np.nan if vertical_mm is None else vertical_mm
    return _screened(readings, factor("shear"), section["force"][0], source, options, notes)


def _screened(
    readings: Array, kpa_per_unit: float, line: int, file: Source, options: ReadOptions, notes: Notes
) -> tuple[Curve, Array]:
    source = replace(file, counts="value", line=line)
    whole = ~np.isnan(readings[:, DISPLACEMENT] + readings[:, SHEAR])
    if len(lines := readings[~whole, LINE]):
        notes.warn(Message("ds7_missing_readings", count=len(lines), places=source.places(lines)))
    SpikeScreen(source, notes).blank_spikes(readings, whole, np.zeros(len(whole), bool), kpa_per_unit)
    whole = ~np.isnan(readings[:, DISPLACEMENT] + readings[:, SHEAR])
    if not whole.any():
        check_gaps(source, readings[:, LINE], 0)
    numbers, displacement_mm, stress_kpa, vertical_mm, _ = readings[whole].T.copy()
    curve = Curve(displacement_mm - displacement_mm[0], stress_kpa)
    if (gauged := ~np.isnan(vertical_mm)).any():
        vertical_mm = np.interp(numbers, numbers[gauged], vertical_mm[gauged])
        sign = 1 if options.vertical_positive == "compression" else -1
        curve = replace(curve, vertical_mm=(vertical_mm - vertical_mm[0]) * sign)
    return curve, np.full(np.count_nonzero(~whole), float(line))


def _normal_stress(shearing: Section, consolidation: Section) -> float | None:
    def number(section: Section, key: str) -> float:
        return parse_number(section.get(key, (0, ""))[1], ".")

    stress_kpa = number(consolidation, "stress applied")
    before_kg, now_kg = number(consolidation, "weight applied"), number(shearing, "weight applied")
    if before_kg > 0 and now_kg > 0:
        stress_kpa *= now_kg / before_kg
    return stress_kpa if stress_kpa > 0 else None


def _was_broken_off(first: Curve, second: Curve) -> bool:
    short = first.displacement_mm.max() < second.displacement_mm.max() / 2
    return len(first) < MIN_POINTS or bool(short and first.normal_stress_kpa == second.normal_stress_kpa)
