"""The names that users' programs and files rely on, one a line.

After adding to them: python -m tests.public.surface
"""

import dataclasses
import inspect
from pathlib import Path

import typer

import shearpilot
from docs.generate import FILES
from shearpilot.cli.app import build_app
from shearpilot.core.shipped import PROFILES_DIR
from shearpilot.results.model import Results
from shearpilot.simulator.scenario import scenario_names

RELEASED = Path(__file__).with_name("released.txt")


def commands():
    return typer.main.get_command(build_app()).commands


def surface():
    yield from _python_api()
    for name, command in commands().items():
        yield f"command {name}"
        yield from (
            f"command {name} {flag}" for p in command.params for flag in p.opts if flag.startswith("-")
        )
    for title, model in FILES.items():
        keys = _schema_keys(schema := model.model_json_schema(), schema, "")
        yield from (f"{title.lower()} key {key}" for key in keys if not key.startswith("plan."))
    results = Results.model_json_schema(mode="serialization")
    yield from (f"results key {key}" for key in _schema_keys(results, results, ""))
    yield from (f"profile {path.stem}" for path in PROFILES_DIR.glob("*.toml"))
    yield from (f"scenario {name}" for name in scenario_names())


def _python_api():
    for name in shearpilot.__all__:
        yield f"python {name}"
        if dataclasses.is_dataclass(value := getattr(shearpilot, name)):
            yield from (f"python {name}.{field.name}" for field in dataclasses.fields(value))
    functions = (shearpilot.read_curves, shearpilot.open_run, shearpilot.fit_envelope, shearpilot.run_test)
    for function in (shearpilot.OnlinePredictor.__init__, shearpilot.OnlinePredictor.update, *functions):
        for place, parameter in enumerate(inspect.signature(function).parameters.values()):
            where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
            default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
            yield f"python {function.__qualname__} {where} {parameter.name}{default}"


def _schema_keys(schema, root, path):
    if "$ref" in schema:
        schema = root["$defs"][schema["$ref"].rpartition("/")[2]]
    yield from (f"{path.rstrip('.')} = {value}" for value in schema.get("enum", ()))
    for key, inner in schema.get("properties", {}).items():
        yield path + key
        yield from _schema_keys(inner, root, f"{path}{key}.")
    others = [
        *schema.get("anyOf", ()),
        *schema.get("oneOf", ()),
        schema.get("items"),
        schema.get("additionalProperties"),
    ]
    for inner in others:
        if isinstance(inner, dict):
            yield from _schema_keys(inner, root, path)


if __name__ == "__main__":
    kept = RELEASED.read_text(encoding="utf-8").splitlines() if RELEASED.exists() else []
    RELEASED.write_text("".join(f"{line}\n" for line in sorted({*kept, *surface()})), encoding="utf-8")
