"""The flags that say how to read a file, shared by every command that takes a curve."""

import functools
import inspect
import math
import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from shearpilot.cli.lab_options import USUAL_CONFIG, places_of_the_lab
from shearpilot.cli.output import note
from shearpilot.core.errors import InputError
from shearpilot.importers.options import BOX_SIZES_MM, MAX_STRESS_KPA, ReadOptions
from shearpilot.messages import Message

if TYPE_CHECKING:
    from shearpilot.importers.saved_options import SavedOptions


FOLDER_VARIABLE = "SHEARPILOT_IMPORT_OPTIONS"


def _positive_numbers(parts: list[str]) -> tuple[float, ...]:
    try:
        numbers = tuple(float(part) for part in parts)
    except ValueError:
        return ()
    return numbers if all(0 < number < math.inf for number in numbers) else ()


def _normal_stresses(flag: str, text: str) -> tuple[float, ...]:
    stresses = _positive_numbers(text.split(","))
    if not stresses or max(stresses) > MAX_STRESS_KPA:
        raise InputError(Message("cli_bad_normal_stresses", option=flag, given=text, maximum=MAX_STRESS_KPA))
    return stresses


def _box_size(flag: str, text: str) -> tuple[float, ...]:
    sizes = _positive_numbers(re.split("[x×]", text.lower().replace("mm", "").replace(",", ".")))
    low, high = BOX_SIZES_MM
    if len(sizes) not in (1, 2) or min(sizes) < low or max(sizes) > high:
        raise InputError(Message("cli_bad_box_size", option=flag, given=text, minimum=low, maximum=high))
    return sizes


def _curve_number(flag: str, text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,5}", text):
        raise InputError(Message("cli_bad_curve_number", option=flag, given=text))
    return int(text)


def _separator(flag: str, text: str) -> str:
    named = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
    separator = named.get(text.lower(), text)
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(Message("cli_bad_separator", option=flag, given=text))
    return separator


def _decimal_mark(flag: str, text: str) -> str:
    return _one_of(".", ",")(flag, {"point": ".", "dot": ".", "comma": ","}.get(text.lower(), text))


def _box_shape(flag: str, text: str) -> str:
    shape = _one_of("square", "round", "rectangular")(flag, text.lower().replace("circular", "round"))
    return shape.replace("round", "circular")


def _one_of(*choices: str) -> Callable[[str, str], str]:
    def parse(flag: str, text: str) -> str:
        if text.lower() not in choices:
            raise InputError(
                Message("cli_bad_choice", option=flag, given=text, choices=list(map(repr, choices)))
            )
        return text.lower()

    return parse


def _text(flag: str, text: str) -> str:
    if not text.strip():
        raise InputError(Message("cli_empty_option", option=flag))
    return text


# The field of ReadOptions: its flag, what the flag takes, its parser and its help.
_FLAGS: dict[str, tuple[str, str, Callable[[str, str], object], str]] = {
    "normal_stresses_kpa": (
        "--normal-stress",
        "KPA,...",
        _normal_stresses,
        "The normal stress of each curve, such as 50,100,200.",
    ),
    "curve": ("--curve", "N", _curve_number, "Take only this curve of a file that holds several."),
    "box_size_mm": (
        "--box-size",
        "MM",
        _box_size,
        "The side of a square box, or 100x60; with --box-shape round, the diameter.",
    ),
    "box_shape": ("--box-shape", "SHAPE", _box_shape, "square, round or rectangular."),
    "displacement_unit": ("--displacement-unit", "UNIT", _text, "Such as mm, in or %."),
    "shear_unit": ("--shear-unit", "UNIT", _text, "A stress or a force, such as kPa, psi, N or kgf."),
    "vertical_unit": ("--vertical-unit", "UNIT", _text, "Such as mm or in."),
    "normal_unit": ("--normal-unit", "UNIT", _text, "Of the normal stress or force that the file states."),
    "displacement_column": ("--displacement-column", "COLUMN", _text, "Its heading, or its number from 1."),
    "shear_column": ("--shear-column", "COLUMN", _text, "The column of shear stress or force."),
    "vertical_column": ("--vertical-column", "COLUMN", _text, "The column of vertical movement, or none."),
    "normal_column": ("--normal-column", "COLUMN", _text, "The column of normal stress or force, or none."),
    "stage_column": ("--stage-column", "COLUMN", _text, "The column that tells curves apart, or none."),
    "vertical_positive": (
        "--vertical-positive",
        "SENSE",
        _one_of("compression", "dilation"),
        "What a rising vertical gauge means: compression or dilation.",
    ),
    "sheet": ("--sheet", "SHEET", _text, "A workbook's sheet, by name or by number from 1."),
    "encoding": ("--encoding", "NAME", _text, "Such as utf-8 or cp1252."),
    "separator": ("--separator", "CHAR", _separator, "comma, semicolon, tab, space or one character."),
    "decimal_mark": ("--decimal-mark", "MARK", _decimal_mark, "point or comma."),
}
_NAME_FLAGS: dict[str, tuple[str, str, Callable[[str, str], object], str]] = {
    "name": ("--options", "NAME", _text, "Start from these saved options, or from a .toml file of them."),
    "new_name": ("--save-options", "NAME", _text, "If the command works, save its options for the file."),
}


def with_curve_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the command's parameter `options: ReadOptions` by the flags that fill it."""

    @functools.wraps(command)
    def with_flags(*arguments: Any, **keywords: Any) -> None:
        fields: dict[str, Any] = {}
        for field, (flag, _, parse, _) in _FLAGS.items():
            if (text := keywords.pop(f"read_{field}", None)) is not None:
                fields[field] = parse(flag, text)
        name, new_name = (keywords.pop(f"read_{field}", None) for field in _NAME_FLAGS)
        options = replace(ReadOptions() if name is None else _options_named(name), **fields)
        if new_name is not None:
            _check_new_name(new_name, name)
        command(*arguments, **keywords, options=options)
        if new_name is not None:
            _save_options(new_name, options)

    signature = inspect.signature(command, eval_str=True)
    parameters = [parameter for name, parameter in signature.parameters.items() if name != "options"]
    parameters += [
        inspect.Parameter(
            f"read_{field}",
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[str | None, typer.Option(flag, metavar=metavar, help=text)],
        )
        for field, (flag, metavar, _, text) in (_FLAGS | _NAME_FLAGS).items()
    ]
    vars(with_flags)["__signature__"] = signature.replace(parameters=parameters)
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def _saved() -> "SavedOptions":
    from shearpilot.importers.saved_options import FOLDER, SavedOptions

    if folder := os.environ.get(FOLDER_VARIABLE):
        return SavedOptions(Path(folder))
    plans = places_of_the_lab(None, None)["plans"] if USUAL_CONFIG.is_file() else Path("plans")
    return SavedOptions(plans / FOLDER)


def _options_named(name: str) -> ReadOptions:
    from shearpilot.core.tomlfile import load_settings
    from shearpilot.importers.saved_options import FileOptions

    path = Path(name) if name.lower().endswith(".toml") else _saved().path_of(name)
    return load_settings(FileOptions, path).for_reading()


def _check_new_name(name: str, loaded_name: str | None) -> None:
    """Options are replaced only by a command that starts from them."""
    from shearpilot.core.file_names import check_file_name

    check_file_name(name, "--save-options")
    if name.casefold() != (loaded_name or "").casefold() and _saved().has(name):
        raise InputError(Message("cli_options_name_taken", name=name))


def _save_options(name: str, options: ReadOptions) -> None:
    from shearpilot.importers.saved_options import FileOptions

    saved = _saved()
    saved.save(name, FileOptions.of(options, "--save-options"))
    note(
        Message(
            "cli_options_saved",
            path=saved.path_of(name),
            partly=bool(options.normal_stresses_kpa or options.curve),
        )
    )
