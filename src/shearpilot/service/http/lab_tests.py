"""Routes for one of the lab's tests: its runs, amendments, approval and certificates."""

from collections.abc import Callable, Sequence
from typing import Any

from fastapi import APIRouter, Response
from pydantic import Field

from shearpilot.lab import amending, approval, cancelling
from shearpilot.lab.amending import Amendment
from shearpilot.lab.database import Connection
from shearpilot.lab.details import Sentences
from shearpilot.service.accounts.access import CHECKER, OPERATOR, VIEWER
from shearpilot.service.encoding import encode
from shearpilot.service.http.requests import (
    Id,
    Route,
    TheCaller,
    TheService,
    Versioned,
    json_response,
)
from shearpilot.service.rig_service import RigService
from shearpilot.service.stores.runs import RunSummary
from shearpilot.service.views.result import FiledTestView, view_of_test

MAX_UNFILED = 200

router = APIRouter(prefix="/lab", tags=["the lab's tests"], dependencies=VIEWER, route_class=Route)


class Amend(Versioned):
    amendments: list[Amendment] = Field(min_length=1, max_length=100)
    """They are made together, or not at all."""


class FileRun(Versioned):
    run: str
    """The name of its folder."""


class Check(Versioned):
    digest: str
    """Of the result that you have looked at."""


class Issue(Versioned):
    despite_doubt: Sentences = ""
    """Why a doubtful test can be issued. It is printed, and so is `why` on a revision."""


def _change(leaf: str, who: Sequence[Any]) -> Callable[[Any], Any]:
    """A route that changes a test, and answers with it as it then stands."""
    path = f"/tests/{{test}}/{leaf}"
    return router.post(path, dependencies=who, response_model=FiledTestView)


async def view_response(service: RigService, test: int) -> Response:
    view = await service.lab.do(view_of_test, test)
    if view.state == "checked":
        service.jobs.expect_certificate()
    return json_response(await service.lab.do(lambda _: encode(view)))


@router.get("/unfiled", response_model=list[RunSummary])
async def list_unfiled_runs(service: TheService) -> Response:
    """The latest 200 runs that are part of no test."""

    def filed(db: Connection) -> set[str]:
        return {row["run"] for row in db.execute("SELECT run FROM sources WHERE NOT is_removed")}

    return json_response(encode((await service.runs(without=await service.lab.read(filed)))[:MAX_UNFILED]))


@router.get("/tests/{test}", response_model=FiledTestView)
async def show_test(test: Id, service: TheService) -> Response:
    return await view_response(service, test)


@_change("runs", OPERATOR)
async def file_run(test: Id, body: FileRun, service: TheService, caller: TheCaller) -> Response:
    """Its folder is not changed."""
    run = await service.run(body.run)
    await service.lab.do(amending.file_run, test, body.version, run.id, caller.author(body.why))
    return await view_response(service, test)


@_change("sources/{source}/remove", OPERATOR)
async def remove_source(
    test: Id, source: Id, body: Versioned, service: TheService, caller: TheCaller
) -> Response:
    """Take a run or a file out of the test. Neither is deleted."""
    await service.lab.do(amending.remove_source, test, body.version, source, caller.author(body.why))
    return await view_response(service, test)


@_change("amend", OPERATOR)
async def amend(test: Id, body: Amend, service: TheService, caller: TheCaller) -> Response:
    """A test that was checked must then be checked again."""
    await service.lab.do(amending.amend, test, body.version, body.amendments, caller.author(body.why))
    return await view_response(service, test)


@_change("enter", OPERATOR)
async def enter(test: Id, body: Versioned, service: TheService, caller: TheCaller) -> Response:
    """Hand it in to be checked."""
    await service.lab.do(approval.enter, test, body.version, caller.named(body.why))
    return await view_response(service, test)


@_change("check", CHECKER)
async def check(test: Id, body: Check, service: TheService, caller: TheCaller) -> Response:
    await service.lab.do(approval.check, test, body.version, body.digest, caller.named(body.why))
    return await view_response(service, test)


@_change("send-back", CHECKER)
async def send_back(test: Id, body: Versioned, service: TheService, caller: TheCaller) -> Response:
    await service.lab.do(approval.send_back, test, body.version, caller.author(body.why))
    return await view_response(service, test)


@_change("cancel", OPERATOR)
async def cancel_test(test: Id, body: Versioned, service: TheService, caller: TheCaller) -> Response:
    """It needs a reason, and erases nothing. A certificate must be withdrawn first."""
    await service.lab.write(cancelling.cancel, "test", test, body.version, caller.named(body.why))
    return await view_response(service, test)


@_change("restore", OPERATOR)
async def restore_test(test: Id, body: Versioned, service: TheService, caller: TheCaller) -> Response:
    """A cancelled test becomes a draft again."""
    await service.lab.write(cancelling.restore, "test", test, body.version, caller.named(body.why))
    return await view_response(service, test)


@_change("certificates/{revision}/withdraw", CHECKER)
async def withdraw_certificate(
    test: Id, revision: Id, body: Versioned, service: TheService, caller: TheCaller
) -> Response:
    """It needs a reason. The certificate is kept, and the test becomes a draft again."""
    await service.lab.write(cancelling.withdraw, test, body.version, revision, caller.named(body.why))
    return await view_response(service, test)


@_change("issue", CHECKER)
async def issue(test: Id, body: Issue, service: TheService, caller: TheCaller) -> Response:
    """Make the certificate, and keep it byte for byte."""
    author = caller.named(body.why)
    due = await service.lab.do(approval.next_certificate, test, body.version, author, body.despite_doubt)
    pdf = await service.jobs.certificate(service.archive.folder, test, (body.version, due))
    await service.lab.do(approval.issue, test, body.version, due, pdf)
    return await view_response(service, test)
