"""The parts of a plan that describe the job and the soil."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.messages import Message
from shearpilot.predict.prior import Consistency, Density, Prior, SoilType

MASSES = ("wet_mass_g", "dry_mass_g", "final_wet_mass_g")


class Project(Settings):
    id: str = ""
    """The job number."""
    name: str = ""
    """The project's title."""
    client: str = ""
    """Who the report is for."""
    laboratory: str = ""
    """Who ran the test."""
    tester: str = ""
    """Printed under the tester's line in the report."""
    checker: str = ""
    """Printed under the checker's line in the report."""
    standard: str = ""
    """The method that the laboratory works to. Printed as given, and not checked."""


class SoilSample(Settings):
    location: str = ""
    """The borehole or pit."""
    top_m: float | None = Field(None, ge=0, le=10_000)
    """Depth to the top of the sample."""
    reference: str = ""
    """The sample's number at that location."""
    type: str = ""
    """The sample type's AGS4 code, such as U or B."""
    id: str = ""
    """The sample's unique identifier."""
    description: str = ""
    """What the soil is."""


class Specimen(Settings):
    name: str = ""
    """The specimen's reference."""
    depth_m: float | None = Field(None, ge=0, le=10_000)
    """Depth to the top of the specimen."""
    height_mm: float | None = Field(None, ge=1, le=2000)
    """Initial height. Needed for cv, the densities and the void ratio."""
    wet_mass_g: float | None = Field(None, gt=0)
    """Mass before the test."""
    dry_mass_g: float | None = Field(None, gt=0)
    """Oven-dry mass."""
    final_wet_mass_g: float | None = Field(None, gt=0)
    """Mass after the test."""
    particle_density_mg_m3: float | None = Field(None, ge=1, le=6)
    """Needed for the void ratio and the saturation."""
    particle_density_assumed: bool = True
    """False if it was measured."""
    condition: Literal["undisturbed", "remoulded"] | None = None
    """How the specimen relates to the ground."""
    preparation: str = ""
    """How it was prepared."""
    submerged: bool | None = None
    """Whether it is tested under water. If so, the test asks for the box to be flooded: see [inundation]."""
    soil_type: SoilType | None = None
    """Sets the minimum time to failure of a drained test, and the strength that the predictor expects."""
    largest_particle_mm: float | None = Field(None, gt=0, le=500)
    """It is checked against the box and the height: see [limits]."""
    density: Density | None = None
    """Of a gravel, sand or silt. The predictor expects a denser one to be stronger, and to peak earlier."""
    consistency: Consistency | None = None
    """The same for a clay or silt."""

    def shared_with(self, later: Self | None, first: Self | None) -> dict[str, Any]:
        """The keys of this common table that hold for a later specimen, given its own table and the first's.

        Its masses are the first specimen's, unless both have masses of their own that these complete."""
        is_common = all(own and any(getattr(own, mass) for mass in MASSES) for own in (later, first))
        return self.model_dump(exclude_unset=True, exclude={"name", *(() if is_common else MASSES)})

    def particle_misfit(self, box_mm: float | None, box_ratio: float, height_ratio: float) -> Message | None:
        """Why the largest particle is too large for this specimen, if it is."""
        sizes = {"box": (box_mm, box_ratio), "height": (self.height_mm, height_ratio)}
        allowed = {name: size_mm / ratio for name, (size_mm, ratio) in sizes.items() if size_mm}
        name = min(allowed, key=allowed.__getitem__, default=None)
        if name is None or (self.largest_particle_mm or 0.0) <= allowed[name] * (1 + 1e-9):
            return None
        size_mm, ratio = sizes[name]
        return Message(
            "plan_particle_too_large",
            dimension=name,
            size_mm=size_mm,
            allowed_mm=allowed[name],
            ratio=ratio,
            largest_mm=self.largest_particle_mm,
        )

    @property
    def prior(self) -> Prior:
        return Prior().for_soil(self.soil_type, self.density or self.consistency)

    @property
    def soil(self) -> tuple[str, ...]:
        """What is given of its state and type. Specimens that have the same are of one soil."""
        return tuple(filter(None, (self.density, self.consistency, self.soil_type)))

    @property
    def soil_in_words(self) -> str:
        """A label, such as "dense clean sand". Empty if nothing is given."""
        return " ".join(self.soil).replace("_", " ")

    @model_validator(mode="after")
    def _one_state(self) -> Self:
        if self.density and self.consistency:
            raise InputError(Message("plan_density_and_consistency"))
        return self

    @model_validator(mode="after")
    def _dry_is_lightest(self) -> Self:
        wet_masses = [mass for mass in (self.wet_mass_g, self.final_wet_mass_g) if mass]
        if self.dry_mass_g and any(self.dry_mass_g > mass for mass in wet_masses):
            raise InputError(Message("plan_dry_mass_too_large", "dry_mass_g"))
        return self
