"""A report as one HTML file that needs no other."""

from base64 import b64encode
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from shearpilot.record.rows import storable
from shearpilot.report.content import Report


def html_bytes(report: Report) -> bytes:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["base64"] = lambda content: b64encode(content).decode()
    environment.filters["kind"] = lambda block: type(block).__name__
    template = files("shearpilot.report").joinpath("report.html.jinja").read_text(encoding="utf-8")
    return storable(environment.from_string(template).render(report=report)).encode()
