"""The source and the catalogue agree, so a message that no other test reaches still has its text."""

import ast
import re
from functools import cache

from fluent.syntax import ast as fluent
from fluent.syntax import parse
from fluent.syntax.visitor import Visitor

from shearpilot.messages.catalogue import source_of, topics
from tests.support import ROOT

TERMINAL_HINT = re.compile(r"(?<![\w-])--[a-z]|`shearpilot |shearpilot [a-z]+ [A-Z]{3}")


class Parts(Visitor):
    """The parameters that an entry uses, and the text of it that a page or a client can get."""

    def __init__(self, entry):
        self.names, self.text, self._is_for_a_terminal = set(), "", False
        self.visit(entry)

    def visit_VariableReference(self, node):
        self.names.add(node.id.name)

    def visit_TextElement(self, node):
        self.text += "" if self._is_for_a_terminal else f"{node.value} "

    def visit_Attribute(self, node):
        assert node.id.name in ("advice", "terminal", "page")
        self._within(node, node.id.name)

    def visit_Variant(self, node):
        self._within(node, getattr(node.key, "name", None))

    def _within(self, node, name):
        before = self._is_for_a_terminal
        self._is_for_a_terminal = before or name == "terminal"
        self.generic_visit(node)
        self._is_for_a_terminal = before


@cache
def entries():
    found = {}
    for topic in topics():
        for entry in parse(source_of(topic), with_spans=False).body:
            assert not isinstance(entry, fluent.Junk), f"{topic}.ftl: {entry.content}"
            if isinstance(entry, fluent.Message):
                assert entry.id.name.partition("_")[0] == topic and entry.id.name not in found, entry.id.name
                found[entry.id.name] = Parts(entry)
    return found


@cache
def sources():
    paths = (ROOT / "src/shearpilot").rglob("*.py")
    return {path.relative_to(ROOT): ast.parse(path.read_text(encoding="utf-8")) for path in paths}


@cache
def calls():
    """Place, codes and parameters of each Message(...) and label(...). An f-string stands for all it fits."""
    found = []
    for path, tree in sources().items():
        for node in ast.walk(tree):
            name = getattr(node.func, "id", None) if isinstance(node, ast.Call) else None
            if name not in ("Message", "label") or not node.args:
                continue
            is_literal = isinstance(node.args[0], ast.Constant)
            if is_literal or (name == "Message" and "messages" not in path.parts):
                codes = codes_in(node.args[0]) if name == "Message" else [f"label_{node.args[0].value}"]
                found.append((f"{path}:{node.lineno}", codes, {keyword.arg for keyword in node.keywords}))
    return found


def codes_in(node):
    if isinstance(node, ast.Constant):
        return [node.value]
    if isinstance(node, ast.IfExp):
        return codes_in(node.body) + codes_in(node.orelse)
    if isinstance(node, ast.JoinedStr) and isinstance(node.values[0], ast.Constant):
        return [f"{node.values[0].value}*"]
    return ["a code that is not written out"]


def fitting(code):
    if code.endswith("*"):
        return [name for name in entries() if name.startswith(code[:-1])]
    return [code] if code in entries() else []


def test_every_code_has_a_text_and_gives_it_its_parameters():
    for place, codes, names in calls():
        for code in codes:
            assert fitting(code), f"{place}: {code} is not in the catalogue"
            for name in fitting(code) if None not in names else ():
                assert entries()[name].names - {"audience"} <= names, f"{place}: {name} lacks a parameter"


def test_every_text_is_used():
    used = {name for _, codes, _ in calls() for code in codes for name in fitting(code)}
    used |= {  # The name of a label may stand in a table.
        f"label_{node.value}"
        for path, tree in sources().items()
        if "report" in path.parts or path.name == "stage_table.py"
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant)
    }
    assert set(entries()) - used == set()


def test_only_a_terminal_is_told_of_commands_and_their_options():
    for code, entry in entries().items():
        assert code.startswith("cli_") or not TERMINAL_HINT.search(entry.text), code
