"""What people type about the laboratory, a job and a sample."""

import datetime
import json
from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints

from shearpilot.core.schema import Settings
from shearpilot.exporters.ags4_dictionary import SAMPLE_TYPES, AgsVersion
from shearpilot.messages.languages import LanguageCode
from shearpilot.plan.details import Project, SoilSample

# Short enough for a certificate of one page.
Words = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]
Sentences = Annotated[str, StringConstraints(strip_whitespace=True, max_length=500)]
Key = Annotated[str, StringConstraints(strip_whitespace=True, max_length=80)]


class LabDetails(Settings):
    name: Words = ""
    """Heads each certificate."""
    address: Sentences = ""
    """Stands under the name."""
    paper: Literal["a4", "letter"] = "a4"
    """Of certificates."""
    units: Literal["si", "us"] = "si"
    """Of certificates."""
    footer: Sentences = ""
    """Stands at the foot of each page of a certificate."""
    remarks: Sentences = ""
    """Printed on every certificate, such as "The results apply only to the sample that was tested"."""
    separate_checker: bool = False
    """Whoever ran, amended or entered a test may not check it."""


class JobDetails(Settings):
    number: Key = Field(min_length=1)
    """Unique in this lab."""
    name: Words = ""
    """The project's title."""
    client: Words = ""
    """Who the certificates are for."""
    standard: Words = ""
    """The method that the laboratory works to. Printed as given, and not checked."""
    language: LanguageCode = "en"
    """Of the client's documents: English, German, Spanish, Portuguese or Chinese."""
    ags_version: AgsVersion = "4.1.1"
    """Of the job's AGS4 file."""

    def facts(self) -> dict[str, Any]:
        """What a checker approves. The form in which the client gets it is no part of that."""
        return self.model_dump(mode="json", exclude_defaults=True, exclude={"language", "ags_version"})

    def as_project(self, laboratory: str) -> Project:
        return Project(
            id=self.number, name=self.name, client=self.client, standard=self.standard, laboratory=laboratory
        )


class SampleKey(Settings):
    """What tells a sample from the others of its job, as in AGS4."""

    location: Key = Field(min_length=1)
    """The borehole or pit."""
    top_m: float | None = Field(None, ge=0, le=10_000)
    """Depth to the top of the sample."""
    reference: Key = ""
    """The sample's number at that location."""
    type: Key = Field("", json_schema_extra={"meanings": dict(SAMPLE_TYPES)})
    """Its AGS4 code, such as U or B."""
    id: Key = ""
    """Its unique identifier."""

    @property
    def identity(self) -> str:
        return json.dumps(
            [self.location, self.top_m, self.reference, self.type, self.id], ensure_ascii=False
        ).casefold()


class SampleDetails(SampleKey):
    type_meaning: Words = ""
    """What the client means by that code."""
    description: Sentences = ""
    """What the soil is."""
    condition: Words = ""
    """As it was received."""
    sampled_on: datetime.date | None = None
    """When it was taken."""
    received_on: datetime.date | None = None
    """When it came to the laboratory."""
    scheduled: Sentences = ""
    """The tests that the client asks for."""

    def as_sample(self) -> SoilSample:
        return SoilSample(**self.model_dump(include=set(SoilSample.model_fields)))
