"""What every request passes before a route sees it."""

from urllib.parse import urlsplit

from starlette import types
from starlette.datastructures import Headers, MutableHeaders

from shearpilot.messages import Message
from shearpilot.messages.reader import Audience, reading_as
from shearpilot.messages.units import SI, SYSTEMS
from shearpilot.service.accounts.access import Access
from shearpilot.service.http.errors import error_response

SAFETY_HEADERS = {
    # No script or style applies but the page's own files.
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; "
    "frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
USUAL_PORTS = {"http": 80, "https": 443}


class Gate:
    """Turns away unknown hosts and other sites' commands, and sets the reader of the whole answer."""

    def __init__(self, app: types.ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access

    async def __call__(self, scope: types.Scope, receive: types.Receive, send: types.Send) -> None:
        async def send_safely(message: types.Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(SAFETY_HEADERS)
            await send(message)

        headers = Headers(scope=scope)
        # An unknown value gets the default, since no header may keep a stop from its route.
        audience: Audience = "page" if headers.get("shearpilot-audience") == "page" else "terminal"
        with reading_as(audience, SYSTEMS.get(headers.get("shearpilot-units", "").lower(), SI)):
            answer = self._app
            if not self._access.knows_host(headers.get("host", "")):
                answer = error_response(Message("access_unknown_host"), 400)
            elif scope["method"] not in ("GET", "HEAD") and _is_from_another_site(headers):
                answer = error_response(Message("access_other_origin"), 403)
            await answer(scope, receive, send_safely)


def _is_from_another_site(headers: Headers) -> bool:
    if headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
        return True
    if "origin" not in headers:
        return False
    try:
        page, host = urlsplit(headers["origin"]), urlsplit(f"//{headers['host']}")
        page_port = page.port or USUAL_PORTS.get(page.scheme)
        # A proxy may drop the port from Host, as nginx's $host does.
        return page.hostname != host.hostname or host.port not in (None, page_port)
    except ValueError:
        return True
