"""Runs Typst. Run as a program, it does so for a laboratory's template, which may never end.

It imports nothing of ours, so that it starts quickly.
"""

import pickle
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import typst

MAX_MEMORY_BYTES = 2 * 2**30
MAX_CPU_S = 60  # in case the process that would end it has died


class Job(NamedTuple):
    files: dict[str, bytes]  # among them main.typ
    font_folder: str
    uses_installed_fonts: bool


def compile_pdf(job: Job) -> bytes | tuple[str, str]:
    """The PDF/A, or else the error and its place."""
    fonts = typst.Fonts(job.uses_installed_fonts, False, [job.font_folder])
    with tempfile.TemporaryDirectory() as scratch:  # Typst can read nothing outside it.
        root = Path(scratch)
        for name, content in job.files.items():
            (root / name).write_bytes(content)
        try:
            return typst.compile(root / "main.typ", root=root, font_paths=fonts, pdf_standards="a-2b")
        except typst.TypstError as error:
            return error.message, error.diagnostic


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
            resource.setrlimit(resource.RLIMIT_CPU, (MAX_CPU_S, MAX_CPU_S))
    pickle.dump(compile_pdf(Job(*pickle.load(sys.stdin.buffer))), sys.stdout.buffer)
