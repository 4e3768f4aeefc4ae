"""The page's one generated script: the unit table, and the schemas that its forms are built from."""

import json
from dataclasses import asdict
from typing import Any

from fastapi import APIRouter, Response
from pydantic.json_schema import models_json_schema

from shearpilot.devices.scales import UNIT_FACTORS
from shearpilot.devices.schema.rig import RigFile
from shearpilot.lab.accounts import MIN_PASSWORD_LENGTH, AccountChange
from shearpilot.lab.details import JobDetails, LabDetails, SampleDetails
from shearpilot.lab.own_amendments import OwnAmendments
from shearpilot.lab.search import Search
from shearpilot.lab.uploads import UploadOptions
from shearpilot.messages.units import SI, SYSTEMS
from shearpilot.plan.commands import OperatorCommand, ResumeOptions
from shearpilot.plan.model import USUAL_BOX_MM
from shearpilot.results.amended import LoadAmendments, StageAmendments
from shearpilot.runtime.bench_commands import BenchCommand
from shearpilot.runtime.bench_jobs import TRIAL_MOVE_MM
from shearpilot.runtime.commissioning.jogging import USUAL_RATE_MM_PER_MIN
from shearpilot.service.http.lab_tests import FileRun, Issue
from shearpilot.service.http.lab_validations import Decision, NewValidation
from shearpilot.service.http.plans import PlanToSave
from shearpilot.service.http.requests import Versioned
from shearpilot.service.http.session import NewPassword, SignIn
from shearpilot.service.rigs.calibrations import NewCalibration
from shearpilot.service.rigs.logs import LogRig

# The models that forms edit. Those within them, such as the plan's, come along.
MODELS = (
    AccountChange,
    BenchCommand,
    Decision,
    FileRun,
    Issue,
    JobDetails,
    LabDetails,
    LoadAmendments,
    LogRig,
    NewCalibration,
    NewPassword,
    NewValidation,
    OperatorCommand,
    OwnAmendments,
    PlanToSave,
    ResumeOptions,
    RigFile,
    SampleDetails,
    Search,
    SignIn,
    StageAmendments,
    UploadOptions,
    Versioned,
)


def _script() -> str:
    """web/generated.d.ts has its types."""
    _, schemas = models_json_schema([(model, "validation") for model in MODELS], ref_template="{model}")
    exports: dict[str, Any] = {
        "UNITS": {
            name: {unit: asdict(shown) for unit, shown in units.table.items()}
            for name, units in SYSTEMS.items()
        },
        "TYPED_UNITS": {
            unit: UNIT_FACTORS.get(unit, {})
            | {units.of(unit).symbol: units.of(unit).size for units in SYSTEMS.values()}
            for unit in SI.table
        },
        "SCHEMAS": schemas["$defs"],
        "USUAL": {
            "box_mm": USUAL_BOX_MM,
            "jog_rate_mm_per_min": USUAL_RATE_MM_PER_MIN,
            "trial_move_mm": TRIAL_MOVE_MM,
        },
        "MIN_PASSWORD_LENGTH": MIN_PASSWORD_LENGTH,
    }
    return "".join(f"export const {name} = {json.dumps(value)};\n" for name, value in exports.items())


SCRIPT = _script()  # now, so that building it never delays a stop
router = APIRouter()


@router.get("/static/generated.js", include_in_schema=False)
async def generated_script() -> Response:
    """It needs no sign-in, since the sign-in form is built from it too."""
    return Response(SCRIPT, media_type="text/javascript")
