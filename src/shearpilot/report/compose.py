"""The order of a report."""

import textwrap
from collections.abc import Callable, Iterator
from datetime import UTC, datetime

from shearpilot.core.shipped import VERSION
from shearpilot.messages import Message
from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import US, Units
from shearpilot.report.content import Block, Notice, Report, Section, text
from shearpilot.report.sections import conduct, details, other_phases, strength, uncertainty
from shearpilot.report.wording import early_ending
from shearpilot.results.procedure import SIMULATED, verdict_in_words
from shearpilot.results.report_data import ReportData

MAX_NOTICE_CHARACTERS = 2000
Blocks = Callable[[ReportData, Units], Iterator[Block]]


def _of_each_source(blocks_of: Blocks) -> Blocks:
    def headed(data: ReportData, units: Units) -> Iterator[Block]:
        for part in data.sources:
            blocks = list(blocks_of(part, units))
            if blocks and len(data.sources) > 1:
                stages = range(part.stage_offset + 1, part.stage_offset + part.planned_stages + 1)
                yield text(Message("report_source", source=part.label, stages=list(stages)))
            yield from blocks

    return headed


SECTIONS: dict[str, Blocks] = {
    "Project and sample": details.project,
    "Strength": strength.envelopes,
    "Shear stages": strength.stages,
    "Predicted peaks": strength.predictions,
    "Uncertainty": uncertainty.budget,
    "Residual strength": _of_each_source(other_phases.residual),
    "Consolidation": _of_each_source(other_phases.consolidation),
    "Cycles": _of_each_source(other_phases.cycles),
    "Holds and histories": _of_each_source(other_phases.against_time),
    "Auxiliary sensors": _of_each_source(other_phases.auxiliary_sensors),
    "Specimen": details.specimens,
    "Apparatus and calibration": _of_each_source(details.apparatus),
    "Procedure": _of_each_source(conduct.procedure),
    "Deviations from the standard method": conduct.deviations,
    "What the sensors could not check": conduct.unchecked,
    "Faults, gaps and interventions": _of_each_source(conduct.events),
    "Signatures": conduct.signatures,
}


def compose(data: ReportData, units: Units) -> Report:
    with reading_as("client", units):
        sections = [Section(title, list(blocks(data, units))) for title, blocks in SECTIONS.items()]
        notices = list(_notices(data))
    return Report(
        title="Direct shear test report",
        subject=data.particulars.name,
        laboratory=data.particulars.project.laboratory,
        notices=notices,
        sections=[section for section in sections if section.blocks],
        footer=f"Written by shearpilot {VERSION} on {datetime.now(UTC):%Y-%m-%d}",
        is_simulated=data.results.simulated,
        is_letter_size=units is US,
    )


def _notices(data: ReportData) -> Iterator[Notice]:
    results = data.results
    if results.verdict:
        # A PDF cannot break a notice across pages. The stages' own section has every reason.
        words = textwrap.shorten(
            str(verdict_in_words(results)), MAX_NOTICE_CHARACTERS, placeholder=" … (more under Shear stages)"
        )
        yield Notice(words, is_alarming=results.verdict != "sound")
    if results.simulated:
        source = data.run and data.run.about.get("source")
        yield Notice(f"{SIMULATED} Source: {source}" if source else str(SIMULATED))
    if not results.verdict and (ending := early_ending(results)):
        yield Notice(str(Message("report_ended_early", ending=ending, reason=results.reason)))
