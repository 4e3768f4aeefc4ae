"""The job, the sample and the specimens: from the plan, and completed after the test."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self, TypeVar

from pydantic import Field

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings, validate
from shearpilot.core.tomlfile import load_settings
from shearpilot.messages import Message
from shearpilot.plan.details import Project, SoilSample, Specimen
from shearpilot.plan.model import Plan
from shearpilot.results.model import SpecimenResult
from shearpilot.soil.specimen import specimen_state

Table = TypeVar("Table", bound=Settings)


class DetailsFile(Settings):
    """Adds to what the plan said, or corrects it. It changes no reading and no peak."""

    name: str | None = None
    """What the test is called."""
    project: Project = Project()
    """As in a plan."""
    sample: SoilSample = SoilSample()
    """As in a plan."""
    specimen: Specimen = Specimen()
    """As in a plan. Its name and masses are the first specimen's, and the rest applies to every one."""
    specimens: tuple[Specimen, ...] = Field((), max_length=1000)
    """For a series: what differs for each specimen, in the order of testing."""


class BoxSize(NamedTuple):
    is_round: bool
    length_mm: float
    width_mm: float
    area_mm2: float
    gap_mm: float | None = None


class TestedSpecimen(NamedTuple):
    stages: tuple[int, ...]
    given: Specimen


@dataclass(frozen=True)
class SampleDetails:
    name: str
    project: Project
    sample: SoilSample
    specimens: Sequence[TestedSpecimen]
    box: BoxSize | None

    @classmethod
    def of_plan(cls, plan: Plan, name: str) -> Self:
        stages_by_first: dict[int, list[int]] = {}
        for number in range(1, len(plan.stages) + 1):
            stages_by_first.setdefault(plan.first_stage_of_specimen(number), []).append(number)
        specimens = [
            TestedSpecimen(tuple(s), plan.specimen_of(first)) for first, s in stages_by_first.items()
        ]
        box = BoxSize(
            plan.box.shape == "round", plan.box.size_mm, plan.box.size_mm, plan.box.area_mm2, plan.box.gap_mm
        )
        return cls(name, plan.project, plan.sample, specimens, box)

    def completed_from(self, path: Path) -> Self:
        later = load_settings(DetailsFile, path)
        if len(later.specimens) not in (0, len(self.specimens)):
            raise InputError(
                Message(
                    "specimen_counts_differ", path=path, given=len(later.specimens), count=len(self.specimens)
                )
            )
        own_tables = later.specimens or [Specimen()] * len(self.specimens)
        shared = (Specimen(**later.specimen.shared_with(own, own_tables[0])) for own in own_tables[1:])
        common_tables = [later.specimen, *shared]
        return replace(
            self,
            name=later.name or self.name,
            project=_merged(path, self.project, later.project),
            sample=_merged(path, self.sample, later.sample),
            specimens=[
                TestedSpecimen(stages, _merged(path, given, common, own))
                for (stages, given), common, own in zip(
                    self.specimens, common_tables, own_tables, strict=True
                )
            ],
        )

    def specimen_results(self) -> tuple[SpecimenResult, ...]:
        return tuple(self._result(stages, given) for stages, given in self.specimens)

    def _result(self, stages: tuple[int, ...], given: Specimen) -> SpecimenResult:
        has_volume = self.box and given.height_mm
        state = specimen_state(
            area_mm2=self.box.area_mm2 if self.box else 1,
            height_mm=given.height_mm or 1,
            wet_mass_g=given.wet_mass_g,
            dry_mass_g=given.dry_mass_g,
            final_wet_mass_g=given.final_wet_mass_g,
            particle_density_mg_m3=given.particle_density_mg_m3 if has_volume else None,
        )
        if not has_volume:  # the water contents need none
            state = replace(state, bulk_density_mg_m3=None, dry_density_mg_m3=None)
        return SpecimenResult(name=given.name, stages=stages, height_mm=given.height_mm, state=state)


def _merged(path: Path, first: Table, *later: Table) -> Table:
    keys = first.model_dump()
    for table in later:
        keys |= table.model_dump(exclude_unset=True)
    return validate(type(first), keys, path)
