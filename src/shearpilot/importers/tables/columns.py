"""Which columns make up each curve of a table."""

from collections.abc import Sequence
from dataclasses import dataclass

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import excerpt
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.tables import vocabulary
from shearpilot.importers.tables.headings import OWN_NAMES, ColumnRole, Heading
from shearpilot.importers.tables.units import Kind, fold
from shearpilot.messages import Message

_OWN_EXPORT = {"utc", "stage", "step", "phase", "displacement_mm", "shear_stress_kpa"}


class UnclearColumnsError(InputError):
    """The row is a header, but it leaves a choice that only the user can make."""


@dataclass(frozen=True)
class Layout:
    """A row is a reading if it has numbers under both `x` and `y`."""

    x: Heading  # displacement; in a table of peaks, normal stress
    y: Heading  # shear
    vertical: Heading | None = None
    normal: Heading | None = None
    residual: Heading | None = None
    labels: tuple[Heading, ...] = ()
    point: Heading | None = None  # the label that names the sampling point, in a table of peaks
    shares_x: bool = False
    warning: Message | None = None
    others: tuple[Heading, ...] = ()  # numbers that only help to judge the rest
    own_export: bool = False  # it has a cell empty where an instrument gave no value

    @property
    def numeric(self) -> list[Heading]:
        return [heading for heading in (self.x, self.y, self.vertical, self.normal, self.residual) if heading]

    @property
    def kept(self) -> list[Heading]:
        """The columns whose numbers are kept."""
        return [*self.numeric, *self.others]


def curve_layouts(options: ReadOptions, headings: Sequence[Heading], stresses_stated: int) -> list[Layout]:
    """One layout for each curve side by side. None at all if these are not the headings of a curve."""
    given = {
        ColumnRole.DISPLACEMENT: options.displacement_column,
        ColumnRole.SHEAR: options.shear_column,
        ColumnRole.VERTICAL: options.vertical_column,
        ColumnRole.NORMAL: options.normal_column,
        ColumnRole.STAGE: options.stage_column,
    }
    named = {role: columns_named(text, headings) for role, text in given.items() if text}
    free = [heading for heading in headings if not any(heading in chosen for chosen in named.values())]
    own = {heading.text.lower(): heading for heading in reversed(headings)}
    if own_export := own.keys() >= _OWN_EXPORT:
        free = [heading for heading in free if heading in map(own.get, OWN_NAMES)]  # not auxiliary sensors
    found = {role: named.get(role, best_for(role, free)) for role in given}
    displacements, shears = found[ColumnRole.DISPLACEMENT], found[ColumnRole.SHEAR]
    if not displacements or not shears:
        return []
    for role, text in given.items():
        if text and text.lower() != "none" and not found[role]:
            raise UnclearColumnsError(
                Message(
                    "heading_not_found",
                    role=role,
                    name=excerpt(text),
                    columns=listed(headings),
                    options=[f"{role}_column"],
                )
            )
    if set(displacements) & set(shears):
        raise UnclearColumnsError(
            Message("heading_same_column", options=["displacement_column", "shear_column"])
        )
    count = len(shears)
    if count > 1 and ColumnRole.SHEAR not in named:
        told_apart = count in (len(displacements), len(found[ColumnRole.NORMAL]), stresses_stated) or all(
            heading.normal_stress or vocabulary.STAGE.among(heading.words) for heading in shears
        )
        if not (_alike(shears) and told_apart):
            raise unclear(ColumnRole.SHEAR, shears)
    lengths = [h for h in free if h.role is None and h.kind is Kind.LENGTH and h.words == ("l",)]
    if lengths and ColumnRole.DISPLACEMENT not in named and displacements[0].words == ("h",):  # or the height
        raise unclear(ColumnRole.DISPLACEMENT, [*lengths, *displacements])
    if len(displacements) > 1 and not (ColumnRole.DISPLACEMENT in named or _alike(displacements)):
        raise unclear(ColumnRole.DISPLACEMENT, displacements)
    if len(displacements) not in (1, count):
        if ColumnRole.SHEAR not in named or ColumnRole.DISPLACEMENT in named:
            raise unclear(ColumnRole.DISPLACEMENT, displacements)
        displacements = [_nearest_before(shear, displacements) for shear in shears]
    if len(found[ColumnRole.NORMAL]) not in (0, 1, count):
        raise unclear(ColumnRole.NORMAL, found[ColumnRole.NORMAL])
    verticals, normals = found[ColumnRole.VERTICAL], found[ColumnRole.NORMAL]
    stages = named.get(ColumnRole.STAGE, [heading for heading in free if heading.role is ColumnRole.STAGE])
    if own_export and ColumnRole.STAGE not in named:
        stages = [own[name] for name in ("stage", "phase")]
    is_bare = count == 1 and ColumnRole.SHEAR not in named and not shears[0].plain and not normals
    others = [h for h in bare_loads(free) if h.kind is not shears[0].kind][:1] if is_bare else []
    warning = _unread_pair(headings, displacements, shears) if ColumnRole.SHEAR not in named else None
    if len(verticals) not in (0, count):
        warning = warning or Message(
            "heading_vertical_left_out", problem=unclear(ColumnRole.VERTICAL, verticals)
        )
    return [
        Layout(
            x=displacements[index % len(displacements)],
            y=shear,
            vertical=verticals[index] if len(verticals) == count else None,
            normal=normals[index] if len(normals) == count else None,
            labels=tuple(stages if count == 1 else stages[index : index + 1] if len(stages) == count else ()),
            shares_x=len(displacements) < count,
            others=tuple(others),
            own_export=own_export,
            warning=warning,
        )
        for index, shear in enumerate(shears)
    ]


def bare_loads(headings: Sequence[Heading]) -> list[Heading]:
    """Forces and stresses side by side, none of which says which way it acts."""
    loads = [heading for heading in headings if heading.role is ColumnRole.SHEAR and not heading.plain]
    return loads if {heading.kind for heading in loads} >= {Kind.FORCE, Kind.STRESS} else []


def _unread_pair(
    headings: Sequence[Heading], displacements: list[Heading], shears: list[Heading]
) -> Message | None:
    """A second curve whose headings lack a unit, or have another, must not go unmentioned."""
    others = [
        [h for h in headings if h.role is read[0].role and h not in read and _alike([h, read[0]])]
        for read in (displacements, shears)
    ]
    if not all(others):
        return None
    return Message("heading_pair_left_out", displacement=others[0][0].label, shear=others[1][0].label)


def best_for(role: ColumnRole, headings: Sequence[Heading]) -> list[Heading]:
    candidates = [heading for heading in headings if heading.role is role]
    top = max((heading.rank for heading in candidates), default=None)
    best = [heading for heading in candidates if heading.rank == top]
    # The same quantity is often given again in another unit.
    return [h for h in best if h.unit == best[0].unit or h.words != best[0].words or _numbered(h, best[0])]


def _numbered(one: Heading, other: Heading) -> bool:
    digits = ([t.text for t in vocabulary.tokens_of(h.text) if t.is_number] for h in (one, other))
    return next(digits) != next(digits)


def columns_named(text: str, headings: Sequence[Heading]) -> list[Heading]:
    """By numbers with commas between them, by the whole heading, or by the heading without its unit."""
    numbers = [part.strip() for part in text.split(",")]
    by_number = {str(heading.column + 1): heading for heading in headings}
    if all(number in by_number for number in numbers):
        return [by_number[number] for number in numbers]
    whole = [heading for heading in headings if fold(heading.text) == fold(text)]
    wanted = _without_unit(text)
    return whole or [heading for heading in headings if wanted and _without_unit(heading.text) == wanted]


def _without_unit(text: str) -> list[str]:
    return [token.text for token in vocabulary.tokens_of(text) if not token.unit and not token.bracket]


def _alike(headings: Sequence[Heading]) -> bool:
    """The same but for a number, a letter or a stage's name."""
    names = {
        frozenset(
            w for w in h.words if len(w) > 1 and w not in vocabulary.STAGE and w not in ("ii", "iii", "iv")
        )
        for h in headings
    }
    return len(names) == 1


def _nearest_before(shear: Heading, displacements: Sequence[Heading]) -> Heading:
    before = [heading for heading in displacements if heading.column < shear.column]
    if not before or not all(heading.plain or heading.text == before[0].text for heading in displacements):
        raise unclear(ColumnRole.DISPLACEMENT, displacements)
    return before[-1]


def unclear(role: ColumnRole, headings: Sequence[Heading]) -> UnclearColumnsError:
    return UnclearColumnsError(
        Message("heading_several_columns", role=role, columns=listed(headings), options=[f"{role}_column"])
    )


def listed(headings: Sequence[Heading]) -> list[Message]:
    return [heading.label for heading in headings[:20] if heading.text]
