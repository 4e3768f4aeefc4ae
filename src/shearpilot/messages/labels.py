"""The headings and single words of a client's documents, in the reader's language."""

from shearpilot.messages.message import Message


def label(name: str, /, **params: object) -> str:
    return str(Message(f"label_{name}", **params))


def word(english: str) -> str:
    """For a choice or a name that a record holds in English, such as "constant_load"."""
    from shearpilot.messages.catalogue import translated_word  # Fluent is slow to load.

    return translated_word(english.replace("_", " "))
