"""What can be amended of a test as a whole."""

import datetime
from typing import Literal, Self

from pydantic import Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.importers.imported_test import size_of
from shearpilot.importers.options import BoxShape
from shearpilot.importers.saved_options import Side
from shearpilot.importers.tables.box import FileBox
from shearpilot.lab.details import Key, Sentences, Words
from shearpilot.messages import Message
from shearpilot.results.details import BoxSize


class OwnAmendments(Settings):
    name: Words | None = None
    """What the test is called."""
    remarks: Sentences | None = None
    """For the client. They are printed on the certificate."""
    cohesion_fixed: bool | None = None
    """Fit the envelopes with c' = 0."""
    tested_on: datetime.date | None = None
    """For curves that were uploaded, or in place of a run's own day."""
    tester: Key | None = None
    """Who ran the test, in place of the names that its runs and uploads have."""
    box_size: Side | None = Field(None, json_schema_extra={"unit": "mm"})
    """In mm, for curves that were uploaded: the side, the diameter, or the length along the shear."""
    box_width: Side | None = Field(None, json_schema_extra={"unit": "mm"})
    """In mm, of a rectangular box."""
    box_shape: Literal["square", "round", "rectangular"] | None = None
    """By default square, or rectangular if it has a width."""

    @model_validator(mode="after")
    def _is_a_whole_box(self) -> Self:
        is_rectangular = self.box_shape == "rectangular" or (self.box_width and not self.box_shape)
        if (self.box_shape or self.box_width) and not self.box_size:
            raise InputError(Message("amend_box_needs_size", "box_size"))
        if bool(is_rectangular) != bool(self.box_width):
            raise InputError(Message("amend_box_width", "box_width"))
        return self

    @property
    def box(self) -> BoxSize | None:
        if self.box_size is None:
            return None
        shape: BoxShape = "circular" if self.box_shape == "round" else "rectangular"
        return size_of(FileBox(shape, self.box_size, self.box_width or self.box_size))
