"""Routes for validating the method on the lab's own tests, and for approving a validation."""

from fastapi import APIRouter, Response
from pydantic import BaseModel

from shearpilot.core.schema import Settings
from shearpilot.lab import validations
from shearpilot.lab.database import Connection
from shearpilot.lab.details import Sentences
from shearpilot.lab.history import Change
from shearpilot.lab.validations import FiledValidation, ValidationState
from shearpilot.messages import Message
from shearpilot.messages.reader import current_reader
from shearpilot.results.validation.tables import error_rows, rate_rows, scope_rows, soils_in_words
from shearpilot.service.accounts.access import ADMINISTRATOR, CHECKER, VIEWER
from shearpilot.service.http.requests import Id, Route, TheCaller, TheService
from shearpilot.service.stores.validating import ValidationJob

router = APIRouter(prefix="/lab", tags=["validations"], dependencies=VIEWER, route_class=Route)


class NewValidation(Settings):
    fit_prior: bool = True
    """Fit a prior to the lab's tests. Otherwise the built-in one for ordinary soils is judged."""


class Decision(Settings):
    why: Sentences
    """It is kept with the decision."""


class ListedValidation(BaseModel):
    """For people: its tables are text in the reader's units, and the first row of each is its header."""

    id: int
    made_by: str
    made_at: str
    state: ValidationState
    changes: list[Change]
    is_conclusive: bool
    prior_is_fitted: bool
    summary: Message | None
    doubts: list[Message]
    left_out_count: int
    soils: Message | None
    scope: list[tuple[str, str]]
    tables: list[list[list[str]]]


def _listed(db: Connection) -> list[ListedValidation]:
    units = current_reader().units
    return [
        ListedValidation(
            **{key: value for key, value in filed if key != "found"},
            is_conclusive=(found := filed.found).is_conclusive,
            prior_is_fitted=found.prior_is_fitted,
            summary=found.summary,
            doubts=found.doubts,
            left_out_count=len(found.left_out),
            soils=soils_in_words(found.scope) if found.scope else None,
            scope=scope_rows(found.scope, units) if found.scope else [],
            tables=[error_rows(found, units), rate_rows(found)] if found.tests else [],
        )
        for filed in validations.latest_validations(db)
    ]


@router.get("/validations")
async def list_validations(service: TheService) -> list[ListedValidation]:
    """The latest ten, and each that was ever approved."""
    return await service.lab.read(_listed)


@router.post("/validation-job", status_code=202, dependencies=CHECKER)
async def start_validation(body: NewValidation, service: TheService, caller: TheCaller) -> ValidationJob:
    """Replay the lab's finished single-stage tests, in the background. The result is stored as a draft."""
    return service.validating.start(body.fit_prior, caller.named())


@router.get("/validation-job")
async def show_validation_job(service: TheService) -> ValidationJob:
    """The one that is running, or else the last since the service started."""
    return await service.validating.status()


@router.get("/validations/{validation}")
async def show_validation(validation: Id, service: TheService) -> FiledValidation:
    return await service.lab.read(validations.validation, validation)


@router.get("/validations/{validation}/report.pdf", response_class=Response)
async def download_validation(validation: Id, service: TheService) -> Response:
    """As it was made."""
    pdf = await service.lab.read(validations.report_pdf, validation)
    headers = {"Content-Disposition": f'attachment; filename="validation-{validation}.pdf"'}
    return Response(pdf, media_type="application/pdf", headers=headers)


@router.post("/validations/{validation}/approve", dependencies=ADMINISTRATOR)
async def approve(validation: Id, body: Decision, service: TheService, caller: TheCaller) -> FiledValidation:
    """New tests then use its prior. It supersedes the one that was approved."""
    return await service.lab.write(validations.approve, validation, caller.named(body.why))


@router.post("/validations/{validation}/withdraw", dependencies=ADMINISTRATOR)
async def withdraw(validation: Id, body: Decision, service: TheService, caller: TheCaller) -> FiledValidation:
    """New tests then run under no validation."""
    return await service.lab.write(validations.withdraw, validation, caller.named(body.why))
