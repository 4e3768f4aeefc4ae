"""The test plan, as users write it in TOML."""

import datetime
from functools import cached_property
from typing import Any, Literal, Self, get_args

from pydantic import Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import FRACTION, Settings
from shearpilot.messages import Message
from shearpilot.plan.details import Project, SoilSample, Specimen
from shearpilot.plan.drainage import Drainage
from shearpilot.plan.shear import Length, Minutes, Residual, Shear, Stage, Stress
from shearpilot.predict.prior import Prior
from shearpilot.soil.specimen import initial_area_mm2

FAILURE_LIMIT_OF_BOX = 0.1
USUAL_BOX_MM = 60.0
LONGEST_SHEAR_OF_BOX = 0.5
Relation = Literal["sample", "job", "soil", "soil type"]  # the closest first
CorrectionKey = Literal["horizontal_compliance_mm_per_kn", "vertical_compliance_mm_per_kn", "box_friction_n"]


class Box(Settings):
    shape: Literal["square", "round"] = "square"
    """The shape in plan."""
    size_mm: float = Field(ge=10, le=2000)
    """The side or the diameter."""
    gap_mm: float | None = Field(None, ge=0, le=100)
    """Between the two halves during shear, for reports."""

    @property
    def area_mm2(self) -> float:
        return initial_area_mm2(self.shape, self.size_mm)


class Measured(Settings):
    """A correction that a run took from its rig's frame check."""

    key: CorrectionKey
    """Which one."""
    value: float
    """What was measured."""
    date: datetime.date
    """When the frame was checked."""


class Corrections(Settings):
    """A compliance or friction of 0 is left to the rig's frame check. The results state those in use."""

    area: bool = False
    """Divide both stresses by the shrinking contact area instead of the initial one."""
    horizontal_compliance_mm_per_kn: float = Field(0, ge=0, le=10)
    """The frame's compliance under shear force, taken off the displacement."""
    vertical_compliance_mm_per_kn: float = Field(0, ge=0, le=10)
    """The frame's compression under normal force, taken off the settlement."""
    box_friction_n: float = Field(0, ge=0, le=100_000)
    """The force that moves the empty box, taken off the shear force."""
    use_frame_check: bool = True
    """Take what is not given here from the rig's frame check. Its horizontal compliance is taken only on a
    rig with no horizontal gauge."""
    measured: tuple[Measured, ...] = Field((), max_length=3)
    """Leave this out. It is filled in when a run starts, and stored with it."""

    def checked_on(self, key: CorrectionKey) -> datetime.date | None:
        """The date of the frame check that gave this value, if one did."""
        return next((m.date for m in self.measured if (m.key, m.value) == (key, getattr(self, key))), None)

    @property
    def own_values(self) -> dict[str, float]:
        keys = get_args(CorrectionKey)
        return {key: getattr(self, key) for key in keys if getattr(self, key) and not self.checked_on(key)}


class Learned(Settings):
    """What earlier tests showed. It is filled in when a run starts, and stored with it."""

    runs: tuple[str, ...] = Field(max_length=100)
    """The names of their folders. Empty if they are of other jobs, since a client gets this plan."""
    relation: Relation
    """What they share with this test."""
    expected_peak_displacement_mm: Length | None = None
    """Used unless the plan gives its own."""
    prior: Prior
    """Used unless the plan gives its own."""


class UsedValidation(Settings):
    """The lab's approved validation. It is filled in when the service starts a run, and stored with it."""

    number: int = Field(ge=1)
    """In the lab's records."""
    approved_at: str = Field(max_length=40)
    """In UTC."""
    prior: Prior
    """As it was frozen."""


class Prediction(Settings):
    method: Literal["robust", "published"] = "robust"
    """The peak estimator."""
    expected_peak_displacement_mm: Length | None = None
    """From an earlier test on this soil, if there is one."""
    prior: Prior | None = None
    """The path of a file saved by `evaluate`, relative to the plan; or its keys, as a table."""
    learn: bool = True
    """Take the hint and the prior from finished runs of the same sample or job, beside this run."""
    learn_from_other_jobs: bool = False
    """If there are none, also from other jobs' runs with the same description or soil type."""
    learned: Learned | None = None
    """Leave this out."""
    validation: UsedValidation | None = None
    """Leave this out."""


class ConsolidationPlan(Settings):
    until: Literal["end_of_primary", "time"] = "end_of_primary"
    """Go on when primary consolidation has ended, or after `minimum_min`."""
    minimum_min: Minutes = 5
    """The minimum time under each load."""
    maximum_min: Minutes = 1440
    """Go on after this long, with a warning, if the end of primary has not shown."""
    load_steps: int = Field(1, ge=1, le=12)
    """Reach a specimen's first normal stress in this many steps, each double the one before."""

    @model_validator(mode="after")
    def _minimum_first(self) -> Self:
        if self.until == "end_of_primary" and self.minimum_min > self.maximum_min:
            raise InputError(Message("plan_minimum_over_maximum", "minimum_min"))
        return self


class Inundation(Settings):
    """For a specimen that is `submerged`. Its swelling or collapse is followed as a consolidation is."""

    when: Literal["first_load", "seating_load", "before_test"] = "first_load"
    """Ask for the water once the first load has consolidated, or under a seating load before that. With
    "before_test" the box is already flooded, and nothing is asked."""
    seating_stress_kpa: Stress = 5
    """For "seating_load"."""


class Limits(Settings):
    max_shear_force_n: float | None = Field(None, gt=0)
    """Stop below the rig's own limit."""
    normal_load_tolerance: float = Field(0.01, ge=0.001, le=0.2, json_schema_extra=FRACTION)
    """The normal load counts as applied within this fraction of its target."""
    normal_load_loss: float = Field(0.2, ge=0.02, le=0.9, json_schema_extra=FRACTION)
    """It counts as lost when it is off its target by this fraction."""
    backlash_mm: float = Field(1.0, ge=0, le=20)
    """How far the drive may go, after it turns round, before the horizontal gauge must follow."""
    box_to_particle_ratio: float = Field(10, ge=1, le=100)
    """The box must be so many times the largest particle. Recalled from ASTM D3080, not read in it."""
    height_to_particle_ratio: float = Field(6, ge=1, le=100)
    """The same for the specimen's height."""


class Plan(Settings):
    name: str = ""
    """What the test is called in lists and reports."""
    finish: Literal["release", "unload", "hold"] = "release"
    """After the last stage: take the shear load off; drive back to zero and take both loads off; or leave
    both on."""
    wait_after_stage: Literal["never", "invalid", "doubtful", "always"] = "never"
    """Wait for the operator's decision after a stage with this verdict, or a worse one."""
    project: Project = Project()
    """The job, for reports."""
    sample: SoilSample = SoilSample()
    """Where the soil came from."""
    specimen: Specimen = Specimen()
    """Its size, masses and type."""
    box: Box
    """The shear box."""
    corrections: Corrections = Corrections()
    """For area, frame compliance and box friction."""
    prediction: Prediction = Prediction()
    """How peaks are predicted."""
    consolidation: ConsolidationPlan = ConsolidationPlan()
    """How each load is applied and held."""
    inundation: Inundation = Inundation()
    """When a submerged specimen is flooded."""
    drainage: Drainage = Drainage()
    """How slow a drained test must be."""
    shear: Shear = Shear()
    """How stages are sheared and ended."""
    limits: Limits = Limits()
    """What the interlocks allow in this test."""
    residual: Residual | None = None
    """Add this table to measure the residual strength."""
    stages: tuple[Stage, ...] = Field(min_length=1, max_length=50)
    """One for each normal stress, in order; 50 at most."""

    @cached_property
    def full_stages(self) -> tuple[Stage, ...]:
        """The stages with the keys of [shear] and every default filled in."""
        return tuple(self._fill_in(number) for number in range(1, len(self.stages) + 1))

    def specimen_of(self, number: int) -> Specimen:
        """The specimen of a stage. A fresh one takes from [specimen] what it lacks and can share."""
        first = self.first_stage_of_specimen(number)
        own, shared = self.stages[first - 1].specimen, self.specimen
        if first > 1:
            shared = Specimen.model_construct(**shared.shared_with(own, self.stages[0].specimen))
        return shared.model_copy(update=own.model_dump(exclude_unset=True) if own else {})

    def learned_for(self, number: int) -> Learned | None:
        """It is of the soil under [specimen]."""
        is_that_soil = self.specimen_of(number).soil == self.specimen.soil
        return self.prediction.learned if is_that_soil else None

    def prior_of(self, number: int) -> Prior:
        source = self.prediction.validation or self.learned_for(number) or self.specimen_of(number)
        return self.prediction.prior or source.prior

    def hint_mm_of(self, number: int) -> float | None:
        learned = self.learned_for(number)
        own_mm = self.prediction.expected_peak_displacement_mm
        return own_mm or (learned.expected_peak_displacement_mm if learned else None)

    def first_stage_of_specimen(self, number: int) -> int:
        return next((n for n in range(number, 1, -1) if self.stages[n - 1].specimen), 1)

    def is_last_of_specimen(self, number: int) -> bool:
        return number == len(self.stages) or self.stages[number].specimen is not None

    def minimum_time_to_failure_min(self, number: int) -> float | None:
        own_min, soil_type = (
            self.full_stages[number - 1].minimum_time_to_failure_min,
            self.specimen_of(number).soil_type,
        )
        if own_min is None and soil_type:
            return float(getattr(self.drainage.minimum_time_to_failure_min, soil_type))
        return own_min

    def is_flooded_in(self, number: int) -> bool:
        """Whether that stage asks for the water."""
        is_first = self.first_stage_of_specimen(number) == number
        return is_first and bool(self.specimen_of(number).submerged) and self.inundation.when != "before_test"

    def document(self) -> dict[str, Any]:
        """Plain JSON with nothing left to defaults, so that it means the same to a later release."""
        stages = [
            stage.model_copy(update={"specimen": stage.specimen and self.specimen_of(number)})
            for number, stage in enumerate(self.full_stages, 1)
        ]
        return self.model_dump(mode="json") | {"stages": [stage.model_dump(mode="json") for stage in stages]}

    def _fill_in(self, number: int) -> Stage:
        own = self.stages[number - 1]
        shared = {key: getattr(self.shear, key) for key in self.shear.model_fields_set - own.model_fields_set}
        stage = own.model_copy(update=shared)
        usual_end = "peak_drop" if self.is_last_of_specimen(number) else "mobilization"
        usual_limit_mm = round(FAILURE_LIMIT_OF_BOX * self.box.size_mm, 6)
        return stage.model_copy(
            update={
                "end": stage.end or usual_end,
                "failure_limit_mm": stage.failure_limit_mm or usual_limit_mm,
            }
        )

    @model_validator(mode="after")
    def _stages_can_run(self) -> Self:
        for number in range(1, len(self.stages) + 1):
            if problem := self._problem_with(number):
                raise InputError(problem.at(f"stages[{number}]"))
        if self.residual and (self.residual.traverse_mm or 0) > LONGEST_SHEAR_OF_BOX * self.box.size_mm:
            raise InputError(Message("plan_traverse_too_long", "residual.traverse_mm"))
        return self

    def _problem_with(self, number: int) -> Message | None:
        stage = self._fill_in(number)
        if stage.limit_mm > LONGEST_SHEAR_OF_BOX * self.box.size_mm:
            return Message("plan_limit_too_long", "failure_limit_mm")
        has_floor = self.specimen_of(number).soil_type or stage.minimum_time_to_failure_min
        if stage.rate_mm_per_min == "auto" and not has_floor:
            return Message("plan_no_rate", "rate_mm_per_min")
        return stage.problem()
