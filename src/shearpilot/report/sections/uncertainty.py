"""The uncertainty budget."""

from collections.abc import Iterator, Sequence

from shearpilot.messages import Message
from shearpilot.messages.labels import label, word
from shearpilot.messages.units import ShownUnit, Units
from shearpilot.report.content import Block, Table, text
from shearpilot.results.budget import Term, budget_of
from shearpilot.results.report_data import ReportData

EFFECT = ShownUnit("%", 0.01, 2)


def budget(data: ReportData, units: Units) -> Iterator[Block]:
    if any(stage.has_unknown_error for stage in data.results.usable_stages):
        yield text(Message("uncertainty_no_budget"))
    if (found := budget_of(data)) is None:
        return
    yield text(
        Message("uncertainty_budget", normal_kpa=found.normal_stress_kpa, strength_kpa=found.strength_kpa)
    )
    total = Term("Together", found.total, Message("uncertainty_together"))
    yield _table(label("in_intervals"), [*found.in_the_intervals, total])
    yield _table(label("apparatus"), found.apparatus)
    yield text(
        Message(
            "uncertainty_apparatus",
            known_fraction=round(found.known_apparatus, 4),
            is_covered=found.known_apparatus <= found.allowance,
            unknown_count=sum(term.fraction is None for term in found.apparatus),
        ),
        Message("uncertainty_not_covered"),
    )


def _table(title: str, terms: Sequence[Term]) -> Table:
    rows = [
        [
            word(term.name),
            label("not_known") if term.fraction is None else EFFECT.number(term.fraction),
            str(term.basis),
        ]
        for term in terms
    ]
    return Table(
        [title, EFFECT.heading(label("effect")), label("basis")], rows, [2.3, 0.9, 4.6], strong_columns=(1,)
    )
