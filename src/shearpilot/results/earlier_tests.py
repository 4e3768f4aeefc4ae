"""What a new run takes from the lab's earlier work: an approved validation, or else finished runs."""

from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple, get_args

from shearpilot.core.errors import ShearpilotError
from shearpilot.core.schema import validate
from shearpilot.messages import Message
from shearpilot.plan.model import Learned, Plan, Relation, UsedValidation
from shearpilot.plan.states import State
from shearpilot.record.folder import RECORD
from shearpilot.record.reader import RunReader
from shearpilot.results.model import Results, StageResult

# With this many runs, they and the built-in prior count the same.
RUNS_FOR_HALF_THE_WEIGHT = {"sample": 0.25, "job": 1, "soil": 1, "soil type": 3}
MAX_RUNS_OPENED, MAX_RUNS_USED = 300, 10  # the newest
OWN_JOB = ("sample", "job")


class _Run(NamedTuple):
    name: str
    relation: Relation
    box_mm: float
    failed: list[StageResult]


def with_validation(plan: Plan, validation: UsedValidation | None) -> Plan:
    """In place of what the plan kept from another run. One with its own prior or method is not validated."""
    if plan.prediction.prior or plan.prediction.method != "robust":
        validation = None
    return _with_prediction(plan, validation=validation, learned=None)


def with_earlier_tests(
    plan: Plan,
    runs_folder: Path,
    simulated: bool,
    validation: UsedValidation | None = None,
    without: Container[str] = (),
) -> Plan:
    """Only peaks that were measured in sound stages teach, and simulated ones teach only simulations.

    A validated method learns nothing, since it must not change by itself. `without` names runs.
    """
    plan = with_validation(plan, validation)
    given = plan.prediction
    lacks_something = given.prior is None or given.expected_peak_displacement_mm is None
    if given.validation or not (given.learn and given.method == "robust" and lacks_something):
        return plan
    runs = [run for run in _related_runs(plan, runs_folder, simulated) if run.name not in without]
    relation = min((run.relation for run in runs), key=get_args(Relation).index, default=None)
    closest = [run for run in runs if run.relation == relation][:MAX_RUNS_USED]
    return _with_prediction(plan, learned=_learned(plan, closest)) if closest else plan


def _with_prediction(plan: Plan, **keys: object) -> Plan:
    return plan.model_copy(update={"prediction": plan.prediction.model_copy(update=keys)})


def prediction_basis(plan: Plan, predicted_stages: Sequence[int]) -> Message | None:
    if plan.prediction.method != "robust":
        return None
    return joined_bases(_basis_of(plan, number) for number in predicted_stages)


def validated_basis(number: int) -> Message:
    """Of curves from a file, which have no plan."""
    return Message("prior_without_hint", prior=Message("prior_from_validation", number=number))


def joined_bases(bases: Iterable[Message]) -> Message | None:
    distinct = list(dict.fromkeys(bases))
    if len(distinct) > 1:
        return Message("prior_bases", bases=distinct)
    return distinct[0] if distinct else None


def _basis_of(plan: Plan, number: int) -> Message:
    given, learned, hint_mm = plan.prediction, plan.learned_for(number), plan.hint_mm_of(number)
    tests = learned and _earlier_tests(learned)
    prior = Message("prior_built_in", soil=plan.specimen_of(number).soil_in_words or None)
    if given.prior:
        prior = Message("prior_from_plan")
    elif given.validation:
        prior = Message("prior_from_validation", number=given.validation.number)
    elif tests:
        prior, tests = Message("prior_moved", prior=prior, tests=tests), Message("prior_those_tests")
    if hint_mm is None:
        return Message("prior_without_hint", prior=prior)
    if given.expected_peak_displacement_mm:
        return Message("prior_with_planned_hint", prior=prior, hint_mm=hint_mm)
    return Message("prior_with_learned_hint", prior=prior, hint_mm=hint_mm, tests=tests)


def _earlier_tests(learned: Learned) -> Message:
    if learned.relation in OWN_JOB:
        return Message("prior_earlier_tests", relation=learned.relation, runs=learned.runs)
    return Message("prior_other_jobs", relation=learned.relation)


def _related_runs(plan: Plan, runs_folder: Path, simulated: bool) -> Iterator[_Run]:
    if _relation(plan, plan) is None:  # No run could be related to it.
        return
    for path in _newest_records(runs_folder):
        # A run that cannot be read is no reason to delay a test.
        with suppress(ShearpilotError), RunReader(path) as record:
            is_finished = record.state is State.COMPLETED and bool(record.about.get("simulated")) == simulated
            relation = _relation(plan, record.plan) if is_finished else None
            stored = record.stored_results() if relation else None
            failed = _failed_stages(record.plan, validate(Results, stored, path)) if stored else []
            if relation and failed:
                yield _Run(path.parent.name, relation, record.plan.box.size_mm, failed)


def _newest_records(runs_folder: Path) -> list[Path]:
    changed = {}
    with suppress(OSError):
        for folder in runs_folder.iterdir():
            with suppress(OSError):
                if folder.name.isprintable():
                    changed[folder / RECORD] = (folder / RECORD).stat().st_mtime
    return sorted(changed, key=changed.__getitem__, reverse=True)[:MAX_RUNS_OPENED]


def _relation(plan: Plan, other: Plan) -> Relation | None:
    def same(own: str, others: str) -> bool:
        return own.casefold().split() == others.casefold().split() != []

    own, its = plan.specimen, other.specimen
    pairs = [
        (getattr(own, key), getattr(its, key)) for key in ("soil_type", "density", "consistency", "condition")
    ]
    if any(first and second and first != second for first, second in pairs):
        return None
    job, other_job = plan.project, other.project
    # Two clients may give their jobs one name.
    is_one_client = same(job.client, other_job.client) or not (job.client or other_job.client)
    if is_one_client and same(job.id or job.name, other_job.id or other_job.name):
        here, there = ((s.id, s.location, s.top_m, s.reference) for s in (plan.sample, other.sample))
        return "sample" if any(here) and here == there else "job"
    if not plan.prediction.learn_from_other_jobs:
        return None
    if same(plan.sample.description, other.sample.description):
        return "soil"
    return "soil type" if own.soil_type and own.soil == its.soil else None


def _failed_stages(plan: Plan, results: Results) -> list[StageResult]:
    """A release that gave no verdicts is taken at its word."""
    return [
        stage
        for stage in (() if results.verdict == "invalid" else results.stages)
        if stage.basis == "measured"
        and stage.verdict in ("sound", None)
        and min(stage.largest_shear_stress_kpa, stage.largest_at_mm) > 0
        and plan.full_stages[stage.stage - 1].boundary == "constant_load"
        and plan.specimen_of(stage.stage).soil == plan.specimen.soil
    ]


def _learned(plan: Plan, runs: Sequence[_Run]) -> Learned:
    relation, limit_mm, soil = runs[0].relation, plan.full_stages[0].limit_mm, plan.specimen
    weight = len(runs) / (len(runs) + RUNS_FOR_HALF_THE_WEIGHT[relation])
    peaks_kpa = [
        (s.normal_stress_at_peak_kpa, s.largest_shear_stress_kpa) for run in runs for s in run.failed
    ]
    peak_mm = median(s.largest_at_mm * plan.box.size_mm / run.box_mm for run in runs for s in run.failed)
    # Soils of one type differ too much for one's peak displacement to be a hint for another.
    hint_mm = None if relation == "soil type" else max(round(min(peak_mm, limit_mm), 3), 0.001)
    return Learned(
        runs=tuple(run.name for run in runs if relation in OWN_JOB),
        relation=relation,
        expected_peak_displacement_mm=hint_mm,
        prior=soil.prior.with_strengths(peaks_kpa, weight),
    )
