"""The account of how a file was read."""

from dataclasses import dataclass, field

MAX_NOTES = 200


@dataclass
class Notes:
    lines: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # those of the lines that may change a result

    def add(self, line: str) -> None:
        _add_once(self.lines, line)

    def warn(self, line: str) -> None:
        _add_once(self.lines, line)
        _add_once(self.warnings, line)


def _add_once(lines: list[str], line: str) -> None:
    if len(lines) < MAX_NOTES and line not in lines:
        lines.append(line)


def quoted(text: object) -> str:
    """Users' text for a message: short, and with no control character."""
    shown = " ".join(str(text)[:200].split())
    return repr(shown if len(shown) <= 60 else f"{shown[:57]}...")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
