"""The Typst files that lay out the documents."""

from importlib.resources import files

TEMPLATE = "certificate.typ"  # the one that a laboratory can replace


def shipped(name: str) -> bytes:
    return files(__name__).joinpath(name).read_bytes()
