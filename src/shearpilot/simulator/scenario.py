"""A scenario: a specimen, the plan to test it by, and what goes wrong on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Self

from pydantic import Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings, validate
from shearpilot.core.shipped import SCENARIOS_DIR
from shearpilot.core.tomlfile import read_toml
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.reader import read_curve
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.frame import Frame, SimulatedSpecimen
from shearpilot.simulator.frame_model import IDEAL_FRAME, FrameModel, Preset, preset_frame
from shearpilot.simulator.model_specimen import ModelSpecimen
from shearpilot.simulator.recorded_specimen import RecordedSpecimen
from shearpilot.simulator.recording import Recording
from shearpilot.simulator.soil_model import SoilModel
from shearpilot.soil.curve import Curve, forward_only

DEFAULT_SCENARIO = "bendix"
USUAL_HEIGHT_MM = 20.0
USUAL_POLL_PERIOD_S = 1.0


class ScenarioFile(Settings):
    """A scenario as it is written. It has either `curves` or `[soil]`."""

    description: str = ""
    """One line for people."""
    poll_period_s: float = Field(default=USUAL_POLL_PERIOD_S, ge=0.01, le=600)
    """How often a demo reads the instruments, on the test's clock."""
    curves: tuple[str, ...] = Field(default=(), max_length=50)
    """Curve files, relative to this one: one for each stage of the plan."""
    soil: SoilModel | None = None
    """A simulated soil."""
    preset: Preset = "ordinary"
    """The frame to start from. An ideal one is rigid, has no friction, and its sensors have only noise.
    With `curves`, it adds no friction and no drift, since a recording has those of its own frame."""
    frame: FrameModel = IDEAL_FRAME
    """Where the frame differs from its preset."""
    backlash_mm: float | None = Field(default=None, ge=0, le=20)
    """The same as `frame.backlash_mm`, which it replaces."""
    faults: tuple[Fault, ...] = Field(default=(), max_length=1000)
    """What goes wrong, and when."""
    plan: Plan
    """The test that a demo runs. Its box and its specimen's height are the simulated ones."""

    @model_validator(mode="after")
    def _check_specimen(self) -> Self:
        if bool(self.curves) == (self.soil is not None):
            raise InputError(Message("simulator_needs_one_specimen"))
        if self.curves and len(self.curves) != len(self.plan.stages):
            raise InputError(
                Message(
                    "simulator_curve_count", curve_count=len(self.curves), stage_count=len(self.plan.stages)
                )
            )
        return self


@dataclass(frozen=True)
class Scenario:
    name: str
    description: str
    area_mm2: float
    normal_stresses_kpa: tuple[float, ...]
    recorded_curves: tuple[Curve, ...] = ()
    soil: SoilModel | None = None  # the truth that a test's results can be held against
    faults: tuple[Fault, ...] = ()
    plan: dict[str, Any] = field(default_factory=dict)  # as written
    poll_period_s: float = USUAL_POLL_PERIOD_S
    height_mm: float = USUAL_HEIGHT_MM
    frame: FrameModel = IDEAL_FRAME
    backlash_mm: float | None = None  # replaces the frame's

    def make_specimen(self) -> SimulatedSpecimen:
        if self.soil:
            return ModelSpecimen(self.soil, self.height_mm)
        return RecordedSpecimen([Recording(curve) for curve in self.recorded_curves], self.height_mm)

    def make_frame(self, seed: int = 0) -> Frame:
        model = self.frame if self.backlash_mm is None else self.frame.changed(backlash_mm=self.backlash_mm)
        return Frame(self.make_specimen(), self.area_mm2, self.faults, seed, model)


def scenario_names() -> list[str]:
    return sorted(path.stem for path in SCENARIOS_DIR.glob("*.toml"))


def load_scenario(name_or_path: str | Path) -> Scenario:
    """A shipped scenario by its name, or a scenario file."""
    path = _find(str(name_or_path))
    written = read_toml(path)
    settings = validate(ScenarioFile, written, path)
    stresses_kpa = tuple(stage.normal_stress_kpa for stage in settings.plan.stages)
    curves = (
        read_curve(path.parent / file, ReadOptions(normal_stresses_kpa=(kpa,)))
        for file, kpa in zip(settings.curves, stresses_kpa, strict=False)
    )
    return Scenario(
        name=path.stem,
        description=settings.description,
        area_mm2=settings.plan.box.area_mm2,
        normal_stresses_kpa=stresses_kpa,
        recorded_curves=_playable(tuple(curves)),
        soil=settings.soil,
        faults=settings.faults,
        plan=written["plan"],
        poll_period_s=settings.poll_period_s,
        height_mm=settings.plan.specimen.height_mm or USUAL_HEIGHT_MM,
        frame=_frame_of(settings),
        backlash_mm=settings.backlash_mm,
    )


def _frame_of(settings: ScenarioFile) -> FrameModel:
    frame = preset_frame(settings.preset, settings.plan.box.area_mm2)
    if settings.curves:
        steady = {"zero_drift_per_hour": 0.0}
        frame = frame.changed(box_friction_n=0.0, shear_force=steady, normal_force=steady)
    return frame.changed(**settings.frame.model_dump(exclude_unset=True))


def recorded_scenario(curves: Sequence[Curve], area_mm2: float) -> Scenario:
    """Play these curves, one for each stage. The scenario has no plan of its own.

    Its frame is ideal, since a recording has the imperfections of the frame that made it.
    """
    if not curves:
        raise InputError(Message("simulator_no_curves"))
    stresses_kpa = []
    for curve in curves:
        if not curve.normal_stress_kpa:
            raise InputError(Message("simulator_stress_missing", curve=curve.name))
        stresses_kpa.append(curve.normal_stress_kpa)
    description = "Recorded curves, one for each stage"
    return Scenario("replay", description, area_mm2, tuple(stresses_kpa), _playable(tuple(curves)))


def _playable(curves: tuple[Curve, ...]) -> tuple[Curve, ...]:
    for curve in curves:
        forward_only(curve)  # rejects a bad one now, before a run's folder is made
    return curves


def _find(name_or_path: str) -> Path:
    names = scenario_names()
    if name_or_path in names:
        return SCENARIOS_DIR / f"{name_or_path}.toml"
    if name_or_path.lower().endswith(".toml") or Path(name_or_path).name != name_or_path:
        return Path(name_or_path)
    close = get_close_matches(name_or_path.lower(), names, n=1)
    raise InputError(
        Message(
            "simulator_unknown_scenario", name=name_or_path, close=close[0] if close else None, known=names
        )
    )
