"""Keeps callers with no token from using up the server. Their requests take turns in a few places of their own.

It covers every route by default: only a request with credentials, for a path that needs them, goes round it.

While others wait, a request keeps its place for a rest after its answer. Without that the event loop would never be
idle, and the threads that store bids would hardly ever get Python's lock.
"""

import asyncio
from collections.abc import Callable
from time import monotonic

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from truebid.processes.turns import Turns
from truebid.refusals import Refusal, Unavailable

REST_PER_SECOND = 6
"""The seconds of rest for each second that a request took."""
ARRIVED_AT = "truebid.arrived_at"
"""The key, in a request's scope, of the monotonic time at which it began to wait."""

_NEED_A_TOKEN = ("/v1/", "/auctions", "/bid/", "/new/", "/webhooks", "/members")
_PUBLIC_API = "/v1/public/"
_AT_ONCE = 2
_SHORTEST_REST, _LONGEST_REST = 0.004, 0.4
_SMALL_BODY = 64 * 1024
_READER_SECONDS = 0.05
"""How long a request keeps its place once its answer has begun, so that a slow reader holds up nobody."""
_DOCS_ASSETS, _ASSET_READER_SECONDS = "static-offline-docs", 1
"""The scripts of /docs are large, and their work is in the sending. They have a line of their own."""


class PublicAllowance:
    """Middleware with a line for each method and first part of the path, so that a flood of one spares the rest."""

    def __init__(self, app: ASGIApp, refused: Callable[[Refusal], ASGIApp]) -> None:
        self._app, self._refused = app, refused
        self._turns = Turns(_AT_ONCE, "other requests that need no token")
        self._sections = {("GET", "healthz")}
        """The methods and first parts of paths that have been answered. Made-up ones share one line."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or _is_signed_in(scope):
            return await self._app(scope, receive, send)
        scope[ARRIVED_AT], section, began = monotonic(), _section_of(scope), None
        receive, is_whole = await _with_small_body_read(scope, receive)
        line = section if section in self._sections else None, is_whole
        timers: list[asyncio.TimerHandle] = []

        async def send_and_leave(message: Message) -> None:
            if message["type"] == "http.response.start":
                seconds = _ASSET_READER_SECONDS if line[0] == ("GET", _DOCS_ASSETS) else _READER_SECONDS
                timers.append(asyncio.get_running_loop().call_later(seconds, leave))
                if message["status"] not in (404, 405):
                    self._sections.add(section)
            await send(message)

        try:
            async with self._turns.take(line, party=(scope.get("client") or ("",))[0]) as leave:
                began = monotonic()
                await asyncio.sleep(0)  # or a route that never waits would be done before the next had to queue
                await self._app(scope, receive, send_and_leave)
                for timer in timers:
                    timer.cancel()
                await self._rest(monotonic() - began)
        except Unavailable as refusal:
            if began is not None:
                raise
            await self._refused(refusal)(scope, receive, send)
        return None

    async def _rest(self, seconds_taken: float) -> None:
        """Rest longer the more lines are crowded, so that together they take no more of the server than one."""
        if crowded := self._turns.crowded_lines():
            await asyncio.sleep(crowded * min(max(REST_PER_SECOND * seconds_taken, _SHORTEST_REST), _LONGEST_REST))


def needs_token(path: str) -> bool:
    """Return whether the path's route checks a token or a sign-in before it does any work."""
    return path.startswith(_NEED_A_TOKEN) and not path.startswith(_PUBLIC_API)


def _is_signed_in(scope: Scope) -> bool:
    return needs_token(scope["path"]) and any(name in (b"authorization", b"cookie") for name, _ in scope["headers"])


def _section_of(scope: Scope) -> tuple[str, str]:
    path = scope["path"]
    return scope["method"], _PUBLIC_API if path.startswith(_PUBLIC_API) else path[1:].partition("/")[0]


async def _with_small_body_read(scope: Scope, receive: Receive) -> tuple[Receive, bool]:
    """Wait for a small body before taking a place, so that a slow sender holds none.

    Return the function that now gives the body, and whether all of it has arrived. Larger ones have a line apart.
    """
    headers = dict(scope["headers"])
    length = headers.get(b"content-length", b"0")
    if b"transfer-encoding" in headers or not length.isdigit() or len(length) > 9 or int(length) > _SMALL_BODY:
        return receive, False
    messages: list[Message] = []
    while int(length) and (not messages or messages[-1].get("more_body")):
        messages.append(await receive())

    async def receive_again() -> Message:
        return messages.pop(0) if messages else await receive()

    return receive_again, True
