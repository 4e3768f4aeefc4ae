"""How the commissioning commands show a rig."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from shearpilot.cli.output import print_table
from shearpilot.core.text import printable

RigOption = Annotated[Path, typer.Option("--rig", metavar="FILE", help="The rig file.")]
Row = Mapping[str, Any]


def print_values(values: Sequence[Row]) -> None:
    print_table(
        ["Role", "Value", "Scatter", "Raw", "Calibration"],
        [
            [
                row["role"],
                _amount(row["value"], row["unit"]),
                _amount(row["scatter"], row["unit"]),
                "-" if row["raw"] is None else f"{row['raw']:.7g} {row['raw_unit']}",
                row["calibration"],
            ]
            for row in values
        ],
    )


def values_line(values: Sequence[Row]) -> str:
    def shown(row: Row) -> str:
        if row["value"] is None and row["raw"] is not None:
            return f"{row['raw']:.7g} {row['raw_unit']}"
        return _amount(row["value"], row["unit"])

    return printable("  ".join(f"{row['role']} {shown(row)}" for row in values))


def print_checkup(report: Row, *, simulated: bool) -> None:
    instruments = report["instruments"]
    print_table(
        ["Instrument", "Profile", "Link", "Answers"],
        [[row["name"], row["profile"], row["link"], _answers(row)] for row in instruments],
    )
    print_values(report["values"])
    lines = [f"{row['role']} {row['message']}." for row in report["directions"] if row["verdict"] != "wrong"]
    lines += [f"The {name} switch is {state}." for name, state in report["switches"].items()]
    for row in {row["profile"]: row for row in instruments if not simulated}.values():
        if not row["tried_on_hardware"]:
            lines.append(f"The profile {row['profile']} has not been tried on hardware.")
        lines += [f"  Unconfirmed: {doubt}" for doubt in row["unconfirmed"]]
    lines += [f"Problem: {problem}" for problem in report["problems"]]
    if report["ok"]:
        untried = "" if report["directions"] else " Nothing was moved; try directions with --move and --load."
        lines.append(f"Rig {report['rig']} is in order.{untried}")
    elif simulated and all(row["problem"] for row in instruments):
        lines.append("Is `shearpilot simulate` running?")
    print(printable("\n".join(lines)))


def _answers(instrument: Row) -> str:
    if instrument["problem"]:
        return "no"
    return ", ".join(["yes", *(f"{name} {value}" for name, value in instrument["identity"].items())])


def _amount(value: float | None, unit: str) -> str:
    return "-" if value is None else f"{value:z.{1 if unit == 'N' else 4}f} {printable(unit)}"
