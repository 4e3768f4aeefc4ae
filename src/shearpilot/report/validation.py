"""The validation report: how well the multistage method did on a laboratory's own tests."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from shearpilot.messages import Message
from shearpilot.messages.numbers import short
from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import ANGLE, MISSING, US, Units
from shearpilot.report.content import (
    Block,
    Notice,
    Report,
    Section,
    Signatures,
    Table,
    facts,
    points,
    table_of,
    text,
)
from shearpilot.report.validation_plots import agreement_picture, errors_picture
from shearpilot.results.validation.model import (
    RIGHT_WITHIN_DEG,
    RIGHT_WITHIN_FRACTION,
    Validation,
    WholeTest,
)
from shearpilot.results.validation.study import FOLDS
from shearpilot.results.validation.tables import (
    ERROR,
    error_rows,
    rate_rows,
    scope_rows,
    signed,
    soils_in_words,
)

MAX_REMARKS = 200
_VERDICTS = {"sound": "Passed", "doubtful": "Doubtful", "invalid": "Invalid", None: MISSING}


def validation_report(
    validation: Validation, subject: str, units: Units, laboratory: str = "", prepared_by: str = ""
) -> Report:
    parts = {
        "Summary": _summary,
        "What was done": _procedure,
        "Range covered": _scope,
        "Bias and scatter": _errors,
        "How often the result held": _rates,
        "Plots": _plots,
        "Each series": _each_series,
        "Left out": lambda found, _: _listed(found.left_out),
        "Warnings": lambda found, _: _listed(found.warnings),
        "Prior": _prior,
        "Decision": _decision,
    }
    with reading_as("client", units):
        sections = [Section(title, list(blocks(validation, units))) for title, blocks in parts.items()]
        notices = [Notice(str(doubt)) for doubt in validation.doubts]
    sections.append(Section("Signatures", [Signatures([("Prepared by", prepared_by), ("Approved by", "")])]))
    return Report(
        title="Validation of the multistage direct shear method",
        subject=subject,
        laboratory=laboratory,
        notices=notices,
        sections=[section for section in sections if section.blocks],
        footer=f"Written by shearpilot {validation.version} on {datetime.now(UTC):%Y-%m-%d}",
        is_simulated=False,
        is_letter_size=units is US,
    )


def _summary(validation: Validation, _: Units) -> Iterator[Block]:
    if validation.summary:
        yield text(validation.summary)


def _procedure(validation: Validation, _: Units) -> Iterator[Block]:
    yield text(
        Message("validation_procedure", curves=validation.curve_count, count=len(validation.tests)),
        Message(
            "validation_settings", method=validation.method, target_fraction=validation.target_mobilization
        ),
        Message("validation_prior_fitted", folds=FOLDS) if validation.prior_is_fitted else None,
    )
    yield text(Message("validation_not_shown"))


def _scope(validation: Validation, units: Units) -> Iterator[Block]:
    if (scope := validation.scope) is None:
        return
    yield facts(*scope_rows(scope, units))
    yield text(soils_in_words(scope))


def _errors(validation: Validation, units: Units) -> Iterator[Block]:
    header, *rows = error_rows(validation, units)
    if rows:
        yield Table(header, rows, [1.5, 1.9, 0.7, 1.4, 0.7, 1.3], strong_columns=(2, 4))
        yield text(Message("validation_error_terms"))


def _rates(validation: Validation, _: Units) -> Iterator[Block]:
    if validation.tests:
        header, *rows = rate_rows(validation)
        yield Table(header, rows, [1] * len(header))
        yield text(
            Message(
                "validation_rate_terms", within_fraction=RIGHT_WITHIN_FRACTION, within_deg=RIGHT_WITHIN_DEG
            )
        )


def _plots(validation: Validation, units: Units) -> Iterator[Block]:
    if tests := [test for test in validation.tests if test.strength_errors]:
        yield agreement_picture(tests, units)
        yield errors_picture(tests, units)


def _each_series(validation: Validation, units: Units) -> Iterator[Block]:
    if not validation.tests:
        return
    stress = units.stress

    def worst(test: WholeTest) -> str:
        return signed(max(test.strength_errors, key=abs, default=None), ERROR)

    def misses(test: WholeTest) -> str:
        held = {
            "peak passed": not test.passed_a_peak,
            "c'": test.cohesion_held,
            "φ'": test.friction_angle_held,
            "bound": test.lower_bound_held,
        }
        return ", ".join(name for name, has_held in held.items() if not has_held) or "none"

    yield table_of(
        validation.tests,
        {
            "Series": (2.2, lambda t: t.series[:100]),
            stress.heading("σn"): (2.1, lambda t: ", ".join(map(stress.number, t.normal_stresses_kpa))),
            stress.heading("Ref. c'"): (0.9, lambda t: stress.number(t.reference_cohesion_kpa)),
            ANGLE.heading("Ref. φ'"): (0.9, lambda t: ANGLE.number(t.reference_friction_angle_deg)),
            stress.heading("Error of c'"): (1, lambda t: signed(t.cohesion_error_kpa, stress)),
            ANGLE.heading("Error of φ'"): (0.9, lambda t: signed(t.friction_angle_error_deg, ANGLE)),
            ERROR.heading("Worst strength"): (1, worst),
            "Checks": (1.05, lambda t: _VERDICTS[t.verdict]),
            "Misses": (1.4, misses),
        },
    )


def _listed(messages: Sequence[Message]) -> Iterator[Block]:
    if messages:
        yield points(messages[:MAX_REMARKS])
    if len(messages) > MAX_REMARKS:
        yield text(Message("validation_more_remarks", count=len(messages) - MAX_REMARKS))


def _prior(validation: Validation, _: Units) -> Iterator[Block]:
    if validation.method == "robust":
        yield text(Message("validation_prior", is_fitted=validation.prior_is_fitted))
        yield facts(*((key.replace("_", " ").capitalize(), short(value)) for key, value in validation.prior))


def _decision(validation: Validation, _: Units) -> Iterator[Block]:
    yield text(Message("validation_decision" if validation.is_conclusive else "validation_no_decision"))
