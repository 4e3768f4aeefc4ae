"""How one machine's exports are to be read, saved under a name as a TOML file."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    StringConstraints,
    computed_field,
    model_validator,
)

from shearpilot.core.errors import InputError, NotFoundError
from shearpilot.core.file_names import check_file_name
from shearpilot.core.schema import Settings, validate
from shearpilot.core.tomlfile import load_settings, save_settings
from shearpilot.importers.notes import excerpt
from shearpilot.importers.options import BOX_SIZES_MM, MAX_CURVES, BoxShape, ReadOptions, VerticalSense
from shearpilot.messages import Message

FOLDER = "import-options"  # within the folder of plans, so that a backup has them
MAX_SAVED = 200

Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]
TextOrNumber = Annotated[Text, BeforeValidator(lambda value: str(value) if type(value) is int else value)]
Shape = Annotated[
    BoxShape | Literal["round"], AfterValidator(lambda shape: shape.replace("round", "circular"))
]
Side = Annotated[float, Field(ge=BOX_SIZES_MM[0], le=BOX_SIZES_MM[1])]


class FileOptions(Settings):
    """What a file does not say itself. Each is the flag of `inspect` that has that name."""

    box_size: Side | None = Field(None, json_schema_extra={"unit": "mm"})
    """In mm: the side, the diameter, or the length along the shear."""
    box_width: Side | None = Field(None, json_schema_extra={"unit": "mm"})
    """In mm, of a rectangular box."""
    box_shape: Shape | None = None
    displacement_unit: Text | None = None
    shear_unit: Text | None = None
    vertical_unit: Text | None = None
    normal_unit: Text | None = None
    displacement_column: TextOrNumber | None = None
    shear_column: TextOrNumber | None = None
    vertical_column: TextOrNumber | None = None
    normal_column: TextOrNumber | None = None
    stage_column: TextOrNumber | None = None
    vertical_positive: VerticalSense | None = None
    sheet: TextOrNumber | None = None
    encoding: Text | None = None
    separator: str | None = None
    """One character."""
    decimal_mark: Literal[".", ","] | None = None

    @model_validator(mode="after")
    def _can_be_used(self) -> Self:
        if self.box_width and not self.box_size:
            raise InputError(Message("import_width_without_size"))
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n\0'):
            raise InputError(Message("import_bad_separator"))
        return self

    @classmethod
    def of(cls, options: ReadOptions, source: str) -> Self:
        """Without the normal stresses and the choice of a curve, which are one test's."""
        keys = {key: value for key, value in asdict(options).items() if key in cls.model_fields}
        sides = dict(zip(("box_size", "box_width"), options.box_size_mm or (), strict=False))
        return validate(cls, keys | sides, source)

    def for_reading(self) -> ReadOptions:
        keys = self.model_dump(include=set(FileOptions.model_fields) - {"box_size", "box_width"})
        sides = tuple(filter(None, (self.box_size, self.box_width)))
        return ReadOptions(box_size_mm=sides or None, **keys)


class StopOptions(Settings):
    """How the curves of one test ended."""

    stopped_early: tuple[Annotated[int, Field(ge=1)], ...] | None = Field(None, max_length=MAX_CURVES)
    """The curves whose peaks are to be predicted, counted from 1. By default those that end well short
    of the failure limit, with no clear peak. An empty list says that all were sheared to failure."""
    one_specimen: bool | None = None
    """Whether the curves are stages of one specimen. By default a curve that was stopped early shares its
    specimen with the next."""
    failure_limit: float | None = Field(None, gt=0, le=1000, json_schema_extra={"unit": "mm"})
    """In mm. The peak is the largest stress up to there."""


class NamedOptions(BaseModel):
    name: str
    options: FileOptions | None = None
    problem: Message | None = None  # why its file cannot be read

    @computed_field  # type: ignore[prop-decorator]
    @property
    def problem_code(self) -> str | None:
        return self.problem.code if self.problem else None


class SavedOptions:
    """A name is looked up in any letter case, and only a checked one is made into a path."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def all(self) -> list[NamedOptions]:
        return [_listed(path) for path in self._paths().values()]

    def has(self, name: str) -> bool:
        return name.casefold() in self._paths()

    def path_of(self, name: str) -> Path:
        paths = self._paths()
        if name.casefold() not in paths:
            known = [path.stem for path in list(paths.values())[:20]]
            raise NotFoundError(
                Message("import_options_not_found", name=excerpt(name), folder=self._folder, known=known)
            )
        return paths[name.casefold()]

    def save(self, name: str, options: FileOptions) -> NamedOptions:
        """In place of any that have that name."""
        check_file_name(name)
        paths = self._paths()
        if name.casefold() not in paths and len(paths) >= MAX_SAVED:
            raise InputError(Message("import_options_too_many", maximum=MAX_SAVED))
        path = paths.get(name.casefold(), self._folder / f"{name}.toml")
        if not (keys := options.model_dump(exclude_none=True)):
            raise InputError(Message("import_options_empty"))
        save_settings(path, keys)
        return _listed(path)

    def delete(self, name: str) -> None:
        path = self.path_of(name)
        try:
            path.unlink()
        except OSError as error:
            raise InputError(
                Message("import_options_undeletable", file=path, reason=error.strerror)
            ) from None

    def _paths(self) -> dict[str, Path]:
        return {path.stem.casefold(): path for path in sorted(self._folder.glob("*.toml"))[:MAX_SAVED]}


def _listed(path: Path) -> NamedOptions:
    try:
        return NamedOptions(name=path.stem, options=load_settings(FileOptions, path))
    except InputError as error:
        return NamedOptions(name=path.stem, problem=error.message)
