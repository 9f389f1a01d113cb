"""Slows a flood of requests whose tokens are not valid, which `public_allowance` cannot tell from others in advance."""

import asyncio
from collections.abc import Awaitable
from time import monotonic

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from truebid.service.accounts.actor import is_identified
from truebid.web.public_allowance import REST_PER_SECOND, needs_token

_LEAST_COST, _MOST_COST = 0.005, 0.04
"""The seconds by which one such answer puts off the next."""
_CREDIT_SECONDS = 0.25
"""So many seconds' worth go out at once, so that an occasional one never waits."""
_LONGEST_DELAY = 4


class RefusalPacing:
    """Middleware that spaces out the answers to unidentified callers of guarded routes, and to CORS preflights."""

    def __init__(self, app: ASGIApp) -> None:
        self._app, self._next_at = app, 0.0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not (needs_token(scope["path"]) or scope["method"] == "OPTIONS"):
            return await self._app(scope, receive, send)
        is_identified.set(False)  # a request can inherit the context of an earlier one on its connection
        began = monotonic()

        def send_paced(message: Message) -> Awaitable[None]:
            if is_identified.get() or message["type"] != "http.response.start" or message["status"] == 503:
                return send(message)
            return send_later(message)

        async def send_later(message: Message) -> None:
            await asyncio.sleep(self._delay_after(monotonic() - began))
            await send(message)

        return await self._app(scope, receive, send_paced)

    def _delay_after(self, seconds_taken: float) -> float:
        """Book the next free moment for an answer that took so long to make, and return how far off that is."""
        now, cost = monotonic(), min(max(REST_PER_SECOND * seconds_taken, _LEAST_COST), _MOST_COST)
        self._next_at = min(max(self._next_at, now - _CREDIT_SECONDS) + cost, now + _LONGEST_DELAY)
        return self._next_at - now
