"""The order of a report."""

from collections.abc import Callable, Iterator
from datetime import date

from shearpilot.core.shipped import VERSION
from shearpilot.messages import Message
from shearpilot.messages.labels import label
from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import US, Units
from shearpilot.report.content import Block, Notice, Report, Section, text
from shearpilot.report.sections import conduct, details, other_phases, strength, uncertainty
from shearpilot.report.wording import early_ending
from shearpilot.results.procedure import SIMULATED, verdict_in_words
from shearpilot.results.report_data import ReportData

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


def _sections() -> dict[str, Blocks]:
    return {
        label("project_and_sample"): details.project,
        label("strength"): strength.envelopes,
        label("shear_stages"): strength.stages,
        label("predicted_peaks"): strength.predictions,
        label("uncertainty"): uncertainty.budget,
        label("residual_strength"): _of_each_source(other_phases.residual),
        label("consolidation"): _of_each_source(other_phases.consolidation),
        label("cycles"): _of_each_source(other_phases.cycles),
        label("holds_and_histories"): _of_each_source(other_phases.against_time),
        label("auxiliary_sensors"): _of_each_source(other_phases.auxiliary_sensors),
        label("specimen"): details.specimens,
        label("apparatus_and_calibration"): _of_each_source(details.apparatus),
        label("procedure"): _of_each_source(conduct.procedure),
        label("deviations_from_standard_method"): conduct.deviations,
        label("what_sensors_could_not_check"): conduct.unchecked,
        label("faults_gaps_and_interventions"): _of_each_source(conduct.events),
        label("signatures"): conduct.signatures,
    }


def compose(data: ReportData, units: Units, language: str = "en") -> Report:
    with reading_as("client", units, language):
        sections = [Section(title, list(blocks(data, units))) for title, blocks in _sections().items()]
        return Report(
            title=label("report_title"),
            subject=data.details.name,
            laboratory=data.details.project.laboratory,
            notices=list(_notices(data)),
            sections=[section for section in sections if section.blocks],
            footer=label("written_on", version=VERSION, day=date.today()),
            is_simulated=data.results.simulated,
            is_letter_size=units is US,
            language=language,
        )


def _notices(data: ReportData) -> Iterator[Notice]:
    results = data.results
    if results.verdict:
        yield Notice(str(verdict_in_words(results)), is_alarming=results.verdict != "sound")
    if results.simulated:
        source = data.run and data.run.about.get("source")
        yield Notice(f"{SIMULATED} {label('source')}: {source}" if source else str(SIMULATED))
    if not results.verdict and (ending := early_ending(results)):
        yield Notice(str(Message("report_ended_early", ending=ending, reason=results.reason)))
