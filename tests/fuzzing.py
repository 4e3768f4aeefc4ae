"""A seeded mutator, and the parsers that it is aimed at.

To fuzz another parser, add it to TARGETS. tests/test_fuzzing.py then gives it a few cases, and
benchmarks/fuzz.py many.
"""

import io
import json
import random
import re
import warnings
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import numpy as np

from shearpilot.core.errors import InputError, RigError
from shearpilot.messages import Message

LONGEST_CASE = 200_000
LONGEST_MESSAGE = 2_000
SCRAPS = (
    *(bytes([byte]) for byte in b"\0\n\r\t ,;|\"'.-+=#[]()\x1a\x7f\x80\xff"),
    *(text.encode() for text in ("\r\n", "\ufeff", "\u2028", "²", "٣", "１", "−", "ß", "İ", "e", "%", "/")),
)
NUMBERS = (
    *(b"", b"0", b"-0", b"-1", b"1e-320", b"1e29", b"1e308", b"1e999", b"nan", b"-inf", b"9999", b"65536"),
    *(b"4294967296", b"1,234.5", b"1.2.3", b"0x10", b"1_0", b"9" * 400, b"9" * 5000),
)


@dataclass(frozen=True)
class Target:
    samples: Callable[[], Sequence[bytes]]  # inputs that the parser takes
    parse: Callable[[bytes, Path], object]  # given a scratch folder too; it asserts that its result is sane
    error: type[Exception] | tuple[type[Exception], ...] = InputError
    words: Sequence[bytes] = ()  # of the format, for the mutator to put in
    repair: Callable[[bytes], bytes] = bytes  # such as a new checksum, so that a case gets past it
    quick_cases: int = 300


def mutate(rng: random.Random, content: bytes, words: Sequence[bytes] = ()) -> bytes:
    for _ in range(rng.choice((1, 1, 1, 2, 3, 8))):
        start, end = _span(rng, content)
        part = content[start:end]
        elsewhere = content[slice(*_span(rng, content))]
        scrap = rng.choice(words if words and rng.random() < 0.5 else SCRAPS)
        choices = (
            *(b"", scrap, scrap + part, part + scrap, elsewhere, elsewhere + part, rng.choice(NUMBERS)),
            *(part.swapcase(), part * 2, part * rng.choice((3, 50, 2000)), rng.randbytes(len(part) or 1)),
            bytes(byte ^ 1 << rng.randrange(8) for byte in part[:1]) + part[1:],
        )
        new, reach = rng.choice(choices)[:LONGEST_CASE], rng.random()
        if reach < 0.04:
            content = content[:start]
        elif reach < 0.1 and part and content.count(part) * len(new) < LONGEST_CASE:
            content = content.replace(part, new)
        else:
            content = content[:start] + new + content[end:]
    return content[:LONGEST_CASE]


def _span(rng: random.Random, content: bytes) -> tuple[int, int]:
    """A number, a word, a line or a few bytes."""
    start = rng.randrange(len(content) + 1)
    pattern = rng.choice((rb"[-\d.]+", rb"[A-Za-z_]+", rb"(?m)^.*\n", None))
    if pattern and (match := re.compile(pattern).search(content, start)):
        return match.span()
    return start, start + rng.choice((0, 1, 1, 2, 4, 30))


def case(name: str, seed: int) -> bytes:
    """The same bytes for the same name and seed."""
    target, rng = TARGETS[name], random.Random(f"{name} {seed}")
    return target.repair(mutate(rng, rng.choice(samples_of(name)), target.words))


@cache
def samples_of(name: str) -> Sequence[bytes]:
    return TARGETS[name].samples()


def is_taken(name: str, content: bytes, folder: Path) -> bool:
    """False for one clear error. Raises for anything else, a stray warning of Python's included."""
    target = TARGETS[name]
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            target.parse(content, folder)
    except target.error as error:
        message = str(error)
        assert message.isprintable(), ascii(message[:200])
        assert 0 < len(message) < LONGEST_MESSAGE, message[:200]
        return False
    return True


def _read_curves(content, folder):
    from shearpilot.importers.peaks import read_peak_table
    from shearpilot.importers.reader import read_file

    path = folder / "case.dat"
    path.write_bytes(content)
    with suppress(InputError):
        read_peak_table(path)
    try:
        imported = read_file(path)
    except InputError as error:
        assert path.name in str(error), error
        raise
    assert imported.curves
    assert all(str(note).isprintable() for note in imported.notes), imported.notes
    for curve in imported.curves:
        columns = [curve.displacement_mm, curve.shear_stress_kpa, curve.vertical_mm, curve.normal_stress_kpa]
        assert all(np.isfinite(column).all() for column in columns if column is not None)


def _tables():
    from tests.importers.samples import rows
    from tests.importers.test_languages import HEADINGS
    from tests.importers.test_layouts import SAME_CURVE
    from tests.importers.test_stages import TWO_STAGES

    others = [
        (f"{line}\n" + rows("{n};{d};0.1;100;{t};{f}")).encode(pages.split()[0]) for pages, line in HEADINGS
    ]
    return [text.encode() for text in (*SAME_CURVE.values(), *TWO_STAGES.values())] + others


def _ds7_files():
    from tests.importers.test_ds7 import START, shearing

    return [(START + shearing()).encode()]


@cache
def _workbook_parts():
    from tests.importers.samples import PLAIN, rows, workbook

    with TemporaryDirectory() as folder:
        path = workbook(Path(folder), {"100 kPa": "Box size,60 x 60 mm\n" + PLAIN + rows()})
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


def _old_workbooks():
    import xlwt

    from tests.importers.samples import PLAIN, cells, rows

    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for row, values in enumerate(cells(PLAIN + rows())):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    book.save(saved)
    return [saved.getvalue()]


def _own_exports():
    from shearpilot.exporters.formats import export_run
    from tests.results.finished_runs import write_run

    with TemporaryDirectory() as folder:
        run = write_run(Path(folder) / "run", residual=True)
        lines = b"".join(export_run(run, "csv")).splitlines(keepends=True)
    kept = (line for number, line in enumerate(lines) if number < 30 or b"shearing" in line)
    return [re.sub(rb"\d{4}-[\d-]+T[\d:.]+Z", b"2025-01-01T00:00:00Z", b"".join(kept))]


def _read_own_export(content, folder):
    from shearpilot.importers.options import NO_OPTIONS
    from shearpilot.importers.own_export import read_exported_run

    _read_curves(content, folder)
    if data := read_exported_run(folder / "case.dat", NO_OPTIONS):
        assert all(np.isfinite(stage.peak_shear_stress_kpa or 0) for stage in data.results.stages)


def _long_tables():
    from tests.importers.test_bulk import long_log

    return [long_log(random.Random(seed), 600) for seed in range(7)]


def _as_workbook(sheet):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in (_workbook_parts() | {_SHEET: sheet}).items():
            archive.writestr(zipfile.ZipInfo(name), part)
    return packed.getvalue()


def _ags_files():
    from tests.importers.ags_files import AGS3, AGS4
    from tests.lab import test_jobs

    return [text.encode() for text in (AGS3, AGS4, test_jobs.AGS3 + AGS3, test_jobs.AGS4 + AGS4)]


def _read_ags(content, folder):
    from shearpilot.cli.envelope_output import samples_document
    from shearpilot.importers.ags.studies import study_files
    from shearpilot.lab.client_file import read_client_file

    path = folder / "case.ags"
    path.write_bytes(content)
    with suppress(InputError):
        read_client_file(content, path)
    studies, warned = study_files([path])
    assert all(str(warning).isprintable() for warning in warned), warned
    json.dumps(samples_document(studies), allow_nan=False, default=str)


def _answer_as(profile, reply):
    """As a poll does. Gives the values."""
    from shearpilot.devices.assembly import make_instrument

    instrument, values = make_instrument(*_rig_with(profile)), {}
    answers = [request.answer(bytearray(reply)) for request in instrument._poll]
    if None in answers:
        raise RigError(instrument._poll[0].explain(bytearray(reply)))
    instrument.line = SimpleNamespace(on_failure=lambda health, problem: None)
    instrument.decode(answers, values)
    for value in values.values():
        if isinstance(value, Message):
            raise RigError(value)
        assert value == value
    return values


@cache
def _rig_with(profile):
    from tests.devices.rigs import GRBL, make_setup
    from tests.devices.test_profiles import VOLTS, beside_the_frame

    with TemporaryDirectory() as folder:
        if profile == "grbl":
            return make_setup(Path(folder), GRBL), "board"
        Path(folder, "fields.toml").write_text(_FIELDS)
        kind, name = _POLLED.get(profile, ("serial", None))
        return beside_the_frame(
            Path(folder),
            profile,
            kind,
            shear_force={"calibration": VOLTS, "input": name} if name else {"calibration": VOLTS},
        ), "it"


def _read_text_reply(content, folder):
    errors = []
    for profile in _TEXT_REPLIES:
        try:
            _answer_as(profile, content[-4096:])
        except RigError as error:
            errors.append(error)
    if len(errors) == len(_TEXT_REPLIES):
        raise errors[0]


def _read_modbus_reply(content, folder):
    from shearpilot.devices.links.modbus_frames import TcpRequest, read_operation

    request = TcpRequest(1, read_operation("holding", 6, 3), iter([7]))
    request.begin(bytearray())
    received = bytearray(h("0007 0000 0009") + content[:-2])
    assert len(request.answer(received) or bytes(8)) == 8
    assert str(request.explain(received)).isprintable()
    _answer_as("laumas-tlb", content[-4096:])


def _with_crc(frame):
    from pymodbus.framer import FramerRTU

    return frame[:300] + FramerRTU.compute_CRC(frame[:300]).to_bytes(2)


h = bytes.fromhex
_FIELDS = 'name = "f"\nprotocol = "ascii"\n[inputs.x]\nrequest = "R"\nunit = "N"\ndecimals = 1\n'
_FIELDS += 'reply = "{ST|US},{any} {any} {any}:{value}{any};{any}"'
_POLLED = {"laumas-tlb": ("modbus_rtu", "gross"), "mitutoyo-digimatic": ("serial", "ch1")}
_TEXT_REPLIES = {
    "mark-10": b"-18.78 N\r\n",
    "sylvac": b"SY233.1.2\r+012.345<\r",
    "scpi-meter": b"+1.23400000E-01\r\n",
    "mitutoyo-digimatic": b"01A+0012.345\r",
    "arduino": b"12\r\n-81250\r\n",
    "fields.toml": b"ST,a b c: 12.5 kg;7\r\n",
    "grbl": b"ok\r\n<Jog|MPos:-0.250,0.000,0.000|Bf:15,128|FS:2,0>\r\n",
}
_SHEET = "xl/worksheets/sheet1.xml"
_TABLE_WORDS = (
    *(
        b" kPa",
        b" mm",
        b" (N)",
        b"NaN",
        b"#N/A",
        b"Stage 2\n",
        b"Normal stress: 50 kPa\n",
        b"shear",
        b"x 0.01",
    ),
    *(b"x 0.01", b"Area (mm2),0\n", b"consolidation", b"1,250", b"\n\n", b",,,"),
)

TARGETS = {
    "tables": Target(_tables, _read_curves, words=_TABLE_WORDS, quick_cases=200),
    "workbooks": Target(
        lambda: [_workbook_parts()[_SHEET]],
        _read_curves,
        words=(b"XFD", b"1048576", b' t="s"', b' t="e"', b' t="d"', b"<c>", b"</row>", b"&#0;"),
        repair=_as_workbook,
        quick_cases=60,
    ),
    "ags": Target(
        _ags_files,
        _read_ags,
        words=(
            b'"<CONT>",',
            b'"<UNITS>",',
            b'"**SHBT"\n',
            b'"GROUP","SHBT"\n',
            b'"DATA",',
            b'",\n"',
            b"MPa",
            b"<",
        ),
    ),
    "text_replies": Target(
        lambda: list(_TEXT_REPLIES.values()),
        _read_text_reply,
        RigError,
        (b"E+", b"MPos:", b"*10", b"\r", b"Grbl 1"),
    ),
    "modbus_frames": Target(
        lambda: [h("01 03 06 0880 0000 0FA0")],
        _read_modbus_reply,
        RigError,
        (h("01 83"), h("01 03 06")),
        _with_crc,
    ),
    "old_workbooks": Target(_old_workbooks, _read_curves, quick_cases=40),
    "long_tables": Target(_long_tables, _read_curves, words=_TABLE_WORDS, quick_cases=6),
    "own_exports": Target(_own_exports, _read_own_export, words=(b"shearing", b"part1_"), quick_cases=6),
    "ds7": Target(_ds7_files, _read_curves, words=(b"[Shearing Stage2]\n", b"Force=", b"Box Area=0\n")),
}
