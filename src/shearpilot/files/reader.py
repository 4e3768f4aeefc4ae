"""The one way in for every command that takes a curve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.files.box import Box
from shearpilot.files.options import NO_OPTIONS, ReadOptions
from shearpilot.soil.curve import Curve


@dataclass(frozen=True)
class ImportedFile:
    curves: list[Curve]
    notes: list[str]  # how the file was read, and each assumption
    box: Box | None = None


def read_file(path: Path, options: ReadOptions = NO_OPTIONS) -> ImportedFile:
    try:
        table = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
    if len(table) < 5 or not np.isfinite(table).all():
        raise InputError(f"{path}: a curve needs at least 5 readings, all of them numbers.")
    vertical_mm = table[:, 2] if table.shape[1] > 2 else None
    stress_kpa = options.normal_stresses_kpa[0] if options.normal_stresses_kpa else None
    return ImportedFile([Curve(table[:, 0], table[:, 1], vertical_mm, stress_kpa, path.name)], [])


def read_curves(path: Path, options: ReadOptions = NO_OPTIONS) -> list[Curve]:
    return read_file(path, options).curves


def read_curve(path: Path, options: ReadOptions = NO_OPTIONS) -> Curve:
    return read_curves(path, options)[0]


def read_all(paths: Sequence[Path], options: ReadOptions, *, need_normal_stress: bool) -> list[Curve]:
    curves = [curve for path in paths for curve in read_curves(path)]
    if stresses := options.normal_stresses_kpa:
        if len(stresses) != len(curves):
            raise InputError(f"--normal-stress gives {len(stresses)} stresses for {len(curves)} curves.")
        return [replace(c, normal_stress_kpa=s) for c, s in zip(curves, stresses, strict=True)]
    if need_normal_stress:
        raise InputError(f"{paths[0]}: the normal stress is not stated. Give it with --normal-stress.")
    return curves
