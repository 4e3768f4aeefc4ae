"""Write the parts of the manual that come from the code: python docs/generate.py"""

import ast
import inspect
import json
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import get_args, get_origin

from shearpilot.core.problems import models_in
from shearpilot.core.tomlfile import MAX_BYTES
from shearpilot.devices.schema.ascii import AsciiProfile
from shearpilot.devices.schema.boards import GrblProfile, TicProfile
from shearpilot.devices.schema.modbus import ModbusProfile
from shearpilot.devices.schema.rig import RigFile
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.plan.shear import Shear, Stage
from shearpilot.plan.states import FROM_ANY_LIVE_STATE, TRANSITIONS
from shearpilot.results.model import Results, StageResult
from shearpilot.runtime.bench_commands import BenchCommand
from shearpilot.service.config import HttpSettings, ServiceConfig
from shearpilot.service.http.app import create_app
from shearpilot.service.rigs.logs import LogRig
from shearpilot.simulator.scenario import ScenarioFile

DOCS = Path(__file__).parent
FILES = {
    "Plan": Plan,
    "Rig": RigFile,
    "Modbus profile": ModbusProfile,
    "ASCII profile": AsciiProfile,
    "Grbl profile": GrblProfile,
    "Tic profile": TicProfile,
    "Followed log": LogRig,
    "Service": ServiceConfig,
    "Scenario": ScenarioFile,
}
COMMANDS = {"Command": OperatorCommand, "Bench command": BenchCommand}
BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false", "object": "table"}


def reference():
    contents = " · ".join(
        f"[{title}](#{anchor(title)})" for title in (*FILES, *COMMANDS, "Results", "Routes")
    )
    lines = [
        "# Reference of every key and route",
        "",
        "`docs/generate.py` writes this page from the code.",
        "",
        'In these files a choice may be in any letter case, with a space or `-` for `_`: `"Peak drop"` is '
        f'`"peak_drop"`. A file may have {MAX_BYTES // 1000} kB.',
        "",
        contents,
    ]
    headings = {}
    for title, model in (FILES | COMMANDS).items():
        lines += ["", f"## {title}", *section(model, title, "", headings)]
    lines += ["", "## Results", "", *output_keys(Results)]
    lines += ["", "### Results: stages", "", *output_keys(StageResult)]
    return "\n".join([*lines, "", "## Routes", "", *routes()]) + "\n"


def output_keys(model) -> Iterator[str]:
    """From the source, since these models do not spend time on reading their docstrings."""
    yield from ("| Key | Holds |", "|---|---|")
    for line, below in pairwise([*ast.parse(inspect.getsource(model)).body[0].body, None]):
        if isinstance(line, ast.AnnAssign):
            yield f"| `{line.target.id}` | {cell(below.value.value) if isinstance(below, ast.Expr) else ''} |"
    for key, field in model.model_computed_fields.items():
        yield f"| `{key}` | {cell(field.description or 'The stable code of each such message')} |"


def routes() -> Iterator[str]:
    yield from ("| Route | Name | Notes |", "|---|---|---|")
    for path, methods in create_app(None, HttpSettings()).openapi()["paths"].items():
        for method, route in methods.items():
            query = "&".join(f"{p['name']}=" for p in route.get("parameters", ()) if p["in"] == "query")
            address = f"{method.upper()} {path}?{query}".rstrip("?")
            for part in route.get("parameters", ()):
                if part["in"] == "path" and (choices := part["schema"].get("enum")):
                    address = address.replace(part["name"] + "}", ",".join(choices) + "}")
            yield f"| `{address}` | {route['summary'].capitalize()} | {cell(route.get('description', ''))} |"


def section(model, title, path, headings) -> Iterator[str]:
    """A model's table, then those of the models in it that have not been described yet."""
    headings.setdefault(model, title)
    schema, inner = model.model_json_schema(), []
    if text := schema.get("description"):
        yield from ("", cell(text))
    yield from ("", "| Key | Takes | Default | Meaning |", "|---|---|---|---|")
    for name, field in model.model_fields.items():
        if model is Stage and name in Shear.model_fields:
            continue
        key, parts = field.alias or name, models_in(field.annotation)
        for part in parts:
            if part not in headings:
                kind = f" ({part.__name__})" if len(parts) > 1 else ""
                headings[part] = f"{title}: {path}{key}{kind}"
                inner.append((part, f"{path}{key}."))
        takes = " or ".join(f"[table](#{anchor(headings[part])})" for part in parts)
        takes = container(field.annotation) + takes if parts else values(schema["properties"][key], schema)
        if maximum := schema["properties"][key].get("maxProperties"):
            takes += f", up to {maximum}"
        default = "required" if field.is_required() else shown(schema["properties"][key].get("default"))
        yield f"| `{key}` | {takes} | {default} | {cell(field.description or '')} |"
    for part, inner_path in inner:
        yield from ("", f"### {headings[part]}", *section(part, title, inner_path, headings))


def container(annotation):
    origins = {get_origin(part) for part in (annotation, *get_args(annotation))}
    return "by name, a " if dict in origins else "list of " if origins & {tuple, list} else ""


def values(schema, root):
    if "$ref" in schema:
        return values(root["$defs"][schema["$ref"].rpartition("/")[2]], root)
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        return " or ".join(values(choice, root) for choice in choices if choice.get("type") != "null")
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{json.dumps(value)}`" for value in schema.get("enum") or [schema["const"]])
    if schema.get("type") == "array":
        return f"list of {values(schema.get('items') or schema['prefixItems'][0], root)}"
    bounds = [f"{sign} {schema[key]:.10g}" for key, sign in BOUNDS.items() if key in schema]
    return f"{TYPES.get(schema.get('type'), schema.get('type', 'value'))} {', '.join(bounds)}".strip()


def shown(default):
    return "" if default in (None, "", []) or isinstance(default, dict) else f"`{json.dumps(default)}`"


def cell(text):
    return " ".join(text.split()).replace("|", "\\|")


def anchor(heading):
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def state_diagram():
    lines = ["```mermaid", "stateDiagram-v2", "  state live {", "    [*] --> ready"]
    endings = [f"  live --> {after}: {trigger}" for trigger, after in FROM_ANY_LIVE_STATE.items()]
    for before, moves in TRANSITIONS.items():
        for trigger, after in moves.items():
            if trigger not in FROM_ANY_LIVE_STATE:
                indent, target = ("  ", endings) if after.has_ended else ("    ", lines)
                target.append(f"{indent}{before} --> {after}: {trigger}")
    return "\n".join([*lines, "  }", *endings, "```"])


def pages():
    safety = (DOCS / "safety.md").read_text(encoding="utf-8")
    return {
        DOCS / "reference.md": reference(),
        DOCS / "safety.md": re.sub(r"```mermaid.*?```", state_diagram(), safety, count=1, flags=re.DOTALL),
    }


if __name__ == "__main__":
    for page, content in pages().items():
        page.write_text(content, encoding="utf-8", newline="\n")
