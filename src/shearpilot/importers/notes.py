"""The account of how a file was read.

An error that an option may settle lists that option's key, such as box_size, in its parameter `options`.
"""

from dataclasses import dataclass, field

from shearpilot.messages import Message

MAX_NOTES = 200


@dataclass
class Notes:
    lines: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)  # those of the lines that may change a result
    uses_box: bool = False  # whether the box's size went into a reading

    def add(self, note: Message) -> None:
        _add_once(self.lines, note)

    def warn(self, note: Message) -> None:
        _add_once(self.lines, note)
        _add_once(self.warnings, note)


def _add_once(notes: list[Message], note: Message) -> None:
    if len(notes) < MAX_NOTES and note not in notes:
        notes.append(note)


def excerpt(text: object) -> str:
    """Users' text as a parameter of a message: short, and on one line."""
    return " ".join(str(text)[:200].split())


def about_file(file: object, note: Message) -> Message:
    return Message("import_note", file=file, note=note)
