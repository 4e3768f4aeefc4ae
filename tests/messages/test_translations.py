"""All that a client can get is translated, with the same parameters, and tells the operator nothing."""

import re
from functools import cache
from typing import get_args

import pytest
from fluent.syntax import ast, parse
from fluent.syntax.serializer import serialize_expression

from shearpilot.devices.schema.rig import Role
from shearpilot.messages import Message
from shearpilot.messages.catalogue import TRANSLATIONS, source_of, topics
from shearpilot.messages.labels import word
from shearpilot.messages.languages import LANGUAGES, LanguageCode
from shearpilot.messages.reader import reading_as
from shearpilot.plan.model import Relation
from shearpilot.plan.shear import Boundary
from shearpilot.plan.states import State
from shearpilot.predict.prior import Consistency, Density, SoilType
from shearpilot.results.stage_table import VERDICT_LABELS
from tests.messages.for_clients import codes_for_clients

OTHERS = [code for code in LANGUAGES if code != "en"]
ADVICE = re.compile(
    r"(^|[.:,;] +)(Check|Give|Choose|Try|Set it|Lower it|Raise it|Add it|Remove|Free|Move|Use|Stop the|Look"
    r"|Close|Calibrate|Restore|Consider|Compare|Shear a|Please|be ready)\b(?!s)"
)


def values_in(source):
    body = parse(source, with_spans=False).body
    assert not [entry.content for entry in body if isinstance(entry, ast.Junk)]
    return {entry.id.name: entry.value for entry in body if isinstance(entry, ast.Message)}


@cache
def english():
    return {code: value for topic in topics() for code, value in values_in(source_of(topic)).items()}


def parts(pattern):
    """As a client gets them: pairs of "text", "shown" or "choice", and what that is."""
    for element in pattern.elements:
        if isinstance(element, ast.TextElement):
            yield "text", element.value
        elif isinstance(node := element.expression, ast.SelectExpression):
            selector = serialize_expression(node.selector)
            variants = {getattr(v.key, "name", None) or v.key.value: v for v in node.variants}
            if selector == "$audience":
                variants = {"": variants.get("client") or next(v for v in node.variants if v.default)}
            elif "one" not in variants:  # Each language has its own plural forms.
                yield "choice", (selector, tuple(variants))
            for variant in variants.values():
                yield from parts(variant.value)
        elif not isinstance(node, ast.StringLiteral):
            # A translation may translate a word, and join a list in its own way.
            shown = re.sub(r"^WORD\((.*)\)$", r"\1", serialize_expression(node))
            yield "shown", re.sub(r', join: ".*"', "", shown)


def parameters(pattern):
    return {part for part in parts(pattern) if part[0] != "text"}


@pytest.mark.parametrize("language", OTHERS)
def test_all_that_a_client_can_get_is_translated_with_the_same_parameters(language):
    translated = values_in((TRANSLATIONS / f"{language}.ftl").read_text(encoding="utf-8"))
    codes = {code for code in translated if not code.startswith("word-")}
    assert codes_for_clients() - codes == set(), "Translate these, or rule them out in for_clients.py"
    assert codes - set(english()) == set()
    assert {code for code in codes if parameters(translated[code]) != parameters(english()[code])} == set()


@pytest.mark.parametrize("language", OTHERS)
def test_the_choices_that_a_record_holds_in_english_are_translated(language):
    choices = [one for kind in (Boundary, SoilType, Density, Consistency, Relation) for one in get_args(kind)]
    with reading_as("client", language=language):
        for choice in (*choices, *State, *Role, *VERDICT_LABELS.values(), "dense clean sand"):
            assert word(choice) != choice.replace("_", " ")


def test_a_client_gets_no_advice_to_the_operator():
    assert ADVICE.search("It is wrong. Check the points.")
    texts = {
        code: "".join(what if kind == "text" else "x" for kind, what in parts(english()[code]))
        for code in codes_for_clients()
    }
    assert {code: text for code, text in texts.items() if ADVICE.search(text)} == {}


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", "Frame check of 2027-03-04, with the box of 63.5 mm:"),
        ("de", "Geräteprüfung vom 04.03.2027, mit der Scherbüchse von 63,5 mm:"),
        ("es", "Comprobación del bastidor del 04/03/2027, con la caja de 63,5 mm:"),
        ("pt", "Verificação da estrutura de 04/03/2027, com a caixa de 63,5 mm:"),
        ("zh", "2027年3月4日的机架检查，剪切盒 63.5 mm："),
    ],
)
def test_numbers_and_dates_have_the_form_of_the_language(language, expected):
    assert language in get_args(LanguageCode)
    with reading_as("client", language=language):
        assert str(Message("frame_checked_on", date="2027-03-04", box_mm=63.5)) == expected
