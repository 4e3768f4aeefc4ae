import io
import re

import pytest

from shearpilot.cli.live.footer import HEIGHT, Footer

ROWS = [("short", "bold"), ("two\nlines " + "x" * 300, "bold yellow"), 0.5, ("", "")]


def drawn(monkeypatch, columns, encoding="utf-8"):
    monkeypatch.setenv("COLUMNS", str(columns))
    monkeypatch.setenv("LINES", "24")
    terminal = io.TextIOWrapper(io.BytesIO(), encoding)
    Footer(terminal).show("Stage 1 of 3 " * 5, ROWS, "type stop")
    return terminal.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("columns", [8, 40, 120])
@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
def test_the_panel_fits_its_terminal(monkeypatch, columns, encoding):
    lines = drawn(monkeypatch, columns, encoding).split("\x1b[2K")[1:]
    widths = [len(re.sub(r"\x1b(\[[\d;?]*[a-zA-Z]|8)", "", line)) for line in lines]
    assert len(lines) == HEIGHT and "\n" not in "".join(lines)
    assert widths[0] == widths[-1] == max(widths) == columns


def test_no_color_leaves_the_emphasis(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert "\x1b[1;33mtwo" in drawn(monkeypatch, 80)
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b[1mtwo" in drawn(monkeypatch, 80)
