"""The account of how a file was read."""

from dataclasses import dataclass, field

from shearpilot.messages import Message

MAX_NOTES = 200


@dataclass
class Notes:
    lines: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)  # those of the lines that may change a result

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


def options_in_doubt(message: Message) -> list[str]:
    """The keys of the options that may settle an error, such as box_size."""
    keys: list[str] = []
    for name, value in message.params.items():
        for item in value if isinstance(value, tuple) else (value,):
            if isinstance(item, Message):
                keys += options_in_doubt(item)
            elif name == "options":
                keys.append(str(item))
    return list(dict.fromkeys(keys))
