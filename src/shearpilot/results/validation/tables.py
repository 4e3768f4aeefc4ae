"""A validation's figures as text, which the terminal, the report and the page share."""

from collections.abc import Callable
from dataclasses import replace

from shearpilot.messages import Message
from shearpilot.messages.units import ANGLE, FRACTION, MISSING, ShownUnit, Units
from shearpilot.results.validation.model import (
    INTERVAL_CLAIM,
    LOWER_BOUND_CLAIM,
    Errors,
    Figures,
    Range,
    Rate,
    Scope,
    Validation,
)

ERROR = replace(FRACTION, decimals=1)
MAX_SOILS = 40


def error_rows(validation: Validation, units: Units) -> list[list[str]]:
    """The first is the header."""
    rows = [["Tests", "Error of", "Bias", "Bias, 90 % interval", "Scatter", "Extremes"]]
    for group, figures in _groups(validation).items():
        quantities: list[tuple[str, Errors | None, ShownUnit]] = [
            (f"Strength, {place} σn", errors, ERROR)
            for place, errors in zip(("lowest", "middle", "highest"), figures.strength, strict=False)
        ]
        quantities += [("c'", figures.cohesion_kpa, units.stress), ("φ'", figures.friction_angle_deg, ANGLE)]
        rows += [
            [f"{group} ({figures.right.total})" if place == 0 else "", *_error_cells(name, errors, unit)]
            for place, (name, errors, unit) in enumerate(quantities)
            if errors
        ]
    return rows


def rate_rows(validation: Validation) -> list[list[str]]:
    """The first is the header."""
    groups = _groups(validation)
    interval, bound = FRACTION.text(INTERVAL_CLAIM), FRACTION.text(LOWER_BOUND_CLAIM)
    cells: dict[str, Callable[[Figures], str]] = {
        "The result was right": lambda f: _rate(f.right),
        "An early stage passed its peak": lambda f: _rate(f.passed_a_peak),
        f"The {interval} interval held c'": lambda f: _rate(f.cohesion_interval_held),
        f"The {interval} interval held φ'": lambda f: _rate(f.friction_angle_interval_held),
        f"The {bound} lower bound held": lambda f: _rate(f.lower_bound_held),
        "Median width of the interval of φ'": lambda f: ANGLE.text(f.median_friction_angle_width_deg),
        "Median margin of the lower bound": lambda f: ERROR.text(f.median_lower_bound_margin),
    }
    return [["Outcome", *groups], *([name, *map(cell, groups.values())] for name, cell in cells.items())]


def scope_rows(scope: Scope, units: Units) -> list[tuple[str, str]]:
    return [
        ("Normal stress", _range(scope.normal_stress_kpa, units.stress)),
        ("Reference φ'", _range(scope.friction_angle_deg, ANGLE)),
        ("Box length", _range(scope.box_mm, units.length) if scope.box_mm else "not stated"),
        ("Failure limit", _range(scope.failure_limit_mm, units.length)),
    ]


def soils_in_words(scope: Scope) -> Message:
    more = max(0, len(scope.soils) - MAX_SOILS)
    return Message("validation_soils", soils=scope.soils[:MAX_SOILS] or None, more=more or None)


def signed(value: float | None, unit: ShownUnit) -> str:
    number = unit.number(value)
    return f"+{number}" if value and value > 0 and number != unit.number(0) else number


def _groups(validation: Validation) -> dict[str, Figures]:
    groups = {"All tests": validation.of_all, "Checks passed": validation.of_checks_passed}
    return {name: figures for name, figures in groups.items() if figures}


def _error_cells(name: str, errors: Errors, unit: ShownUnit) -> list[str]:
    def both(ends: Range | None) -> str:
        return " to ".join(signed(end, unit) for end in ends) if ends else MISSING

    bias, scatter = signed(errors.bias, unit), unit.number(errors.scatter)
    return [unit.heading(name), bias, both(errors.bias_interval), scatter, both(errors.extremes)]


def _range(ends: Range, unit: ShownUnit) -> str:
    return unit.after(" to ".join(dict.fromkeys(map(unit.number, ends))))


def _rate(rate: Rate) -> str:
    fraction, interval = FRACTION.text(rate.count / rate.total), _range(rate.interval, FRACTION)
    return f"{rate.count} of {rate.total}: {fraction} ({interval})"
