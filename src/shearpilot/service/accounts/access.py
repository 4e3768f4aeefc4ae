"""Who may stop, look, operate, check and administer."""

import hashlib
import hmac
import ipaddress
import socket
from collections.abc import Awaitable, Callable
from enum import IntEnum
from urllib.parse import urlsplit

from fastapi import Depends, Request
from fastapi.security import HTTPBearer

from shearpilot.core.errors import ShearpilotError
from shearpilot.devices.schema.links import is_loopback
from shearpilot.lab.accounts import Account, Role
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.service.accounts.sign_ins import SignIns
from shearpilot.service.config import HttpSettings


class Right(IntEnum):
    NONE = 0
    VIEW = 1
    OPERATE = 2
    CHECK = 3
    ADMINISTER = 4


ROLES: dict[Role, Right] = {
    "viewer": Right.VIEW,
    "technician": Right.OPERATE,
    "checker": Right.CHECK,
    "administrator": Right.ADMINISTER,
}


class NotSignedInError(ShearpilotError):
    """The caller has given no credentials, or wrong ones."""


class ForbiddenError(ShearpilotError):
    """The caller is known, but may not do this."""


def key_of(token: str) -> str:
    """What a browser keeps in place of the token."""
    return hashlib.sha256(token.encode()).hexdigest()


def cookie_name(request: Request) -> str:
    """A browser shares cookies between the ports of a host, so each service there needs its own name."""
    if request.url.port:
        return f"shearpilot-{request.url.port}"
    # A proxy may have dropped the port, and may lead to several PCs that all listen on the same one.
    _, own_port = request.scope["server"]
    return f"shearpilot-{own_port}-{key_of(request.app.state.service.name)[:8]}"


def stop_cookie_name(request: Request) -> str:
    """It keeps a technician's secret once the first cookie is deleted, or is someone else's."""
    return f"{cookie_name(request)}-stop"


class Access:
    def __init__(self, settings: HttpSettings) -> None:
        tokens = {Right.VIEW: settings.view_token, Right.OPERATE: settings.operate_token}
        self._keys = {right: key_of(token.get_secret_value()) for right, token in tokens.items() if token}
        self._is_on_network = not is_loopback(settings.host)
        pc = socket.gethostname()
        own_names = (settings.host, pc, f"{pc}.local") if self._is_on_network else ()
        self._host_names = {name.lower() for name in (*own_names, *settings.allowed_hosts)}

    def right_of_secret(self, secret: str, sign_ins: SignIns) -> Right:
        """That of a session, or a token's key. Until there are accounts, an operator may do everything."""
        if account := sign_ins.account_of(secret):
            return ROLES[account.role]
        given = secret.encode(errors="replace")
        rights = [right for right, own in self._keys.items() if hmac.compare_digest(own.encode(), given)]
        # Once there is a token, loopback needs it too: behind a proxy, everyone comes from there.
        right = max(rights, default=Right.NONE if self._keys or sign_ins.are_on else Right.OPERATE)
        has_no_accounts = not (sign_ins.are_on or sign_ins.are_unreadable)
        return Right.ADMINISTER if right is Right.OPERATE and has_no_accounts else right

    def knows_host(self, header: str) -> bool:
        """An unknown name may be another site's, pointed at this PC. A bare address cannot be."""
        try:
            host = urlsplit(f"//{header}").hostname or ""
            if is_loopback(host) or host in self._host_names:
                return True
            ipaddress.ip_address(host)
        except ValueError:
            return False
        return self._is_on_network


def sign_ins_of(request: Request) -> SignIns:
    sign_ins: SignIns = request.app.state.service.sign_ins
    return sign_ins


def account_of(request: Request) -> Account | None:
    return sign_ins_of(request).account_of(secret_of(request))


def right_of(request: Request) -> Right:
    access: Access = request.app.state.access
    return access.right_of_secret(secret_of(request), sign_ins_of(request))


def may_view(request: Request) -> bool:
    return right_of(request) >= Right.VIEW


def who_may_stop(request: Request) -> str | None:
    """The technician who last signed in with this browser, unless that right has been revoked."""
    for cookie in (cookie_name(request), stop_cookie_name(request)):
        if name := sign_ins_of(request).who_may_stop(request.cookies.get(cookie, "")):
            return name
    return None


def source_of(request: Request) -> Message:
    """For the record. A caller who may not operate can change a rig only by a kept right to Stop."""
    account = account_of(request)
    name: Message | str | None = account.name if account else None
    if right_of(request) < Right.OPERATE and (technician := who_may_stop(request)):
        name = Message("source_signed_out", name=technician)
    return Message("source_http", name=name, address=request.client.host if request.client else None)


def secret_of(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return (
        key_of(token.strip()) if scheme.lower() == "bearer" else request.cookies.get(cookie_name(request), "")
    )


def require_right_to(command: OperatorCommand, request: Request) -> None:
    """For a route that STOPPER guards, once it knows the command."""
    if command.action != "emergency_stop":
        _require("technician", request)


def _require(role: Role, request: Request) -> None:
    right, sign_ins = right_of(request), sign_ins_of(request)
    if right >= ROLES[role]:
        return
    if right is Right.NONE:
        if sign_ins.are_unreadable:
            raise NotSignedInError(Message("access_records_unreadable"))
        raise NotSignedInError(Message("access_sign_in_needed" if sign_ins.are_on else "access_token_needed"))
    if right is Right.VIEW and not sign_ins.are_on:
        raise ForbiddenError(Message("access_view_only"))
    if right is Right.OPERATE and sign_ins.are_unreadable:
        raise ForbiddenError(Message("access_records_unreadable"))
    raise ForbiddenError(Message("access_role_needed", role=role))


def _needs(role: Role) -> Callable[[Request], Awaitable[None]]:
    async def may(request: Request) -> None:
        _require(role, request)

    return may


async def _may_stop(request: Request) -> None:
    if not who_may_stop(request):
        _require("technician", request)


_BEARER = Depends(HTTPBearer(auto_error=False))  # only informs OpenAPI
STOPPER = [_BEARER, Depends(_may_stop)]
VIEWER = [_BEARER, Depends(_needs("viewer"))]
OPERATOR = [_BEARER, Depends(_needs("technician"))]
CHECKER = [_BEARER, Depends(_needs("checker"))]
ADMINISTRATOR = [_BEARER, Depends(_needs("administrator"))]
