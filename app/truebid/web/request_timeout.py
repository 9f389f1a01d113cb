"""Answers 503 for a request that has not begun its answer by its deadline, whatever it is waiting for."""

import asyncio
import contextvars
import time
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from truebid import deadlines
from truebid.deadlines import Deadline
from truebid.refusals import Refusal
from truebid.service.context import Context

_WAITS_IN_A_REQUEST = 2.5

_Unanswered = dict[Deadline, asyncio.Task[Any]]


class RequestTimeout:
    """Middleware that gives each request its deadline. One timer serves all, as one each would slow every bid."""

    def __init__(self, app: ASGIApp, context: Context, refused: Callable[[Refusal], ASGIApp]) -> None:
        self._app, self._context, self._refused = app, context, refused
        self._allowance = _WAITS_IN_A_REQUEST * context.database.waits.seconds
        self._unanswered: WeakKeyDictionary[asyncio.AbstractEventLoop, _Unanswered] = WeakKeyDictionary()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not (task := asyncio.current_task()):
            return await self._app(scope, receive, send)
        deadline, unanswered = Deadline(self._allowance), self._watched_on(task.get_loop())
        deadlines.current.set(deadline)
        unanswered[deadline] = task

        def send_in_time(message: Message) -> Any:
            unanswered.pop(deadline, None)
            return send(message)

        try:
            await self._app(scope, receive, send_in_time)
        except asyncio.CancelledError:
            # A server that is stopping cancels what has outlasted its grace.
            if deadline not in unanswered or not (deadline.missed or self._context.stopping):
                raise
            deadline.missed = True
            task.uncancel()
            await self._refused(deadlines.too_slow())(scope, receive, send_in_time)
        finally:
            unanswered.pop(deadline, None)
            if deadline.held:
                await deadline.held.aclose()
        return None

    def _watched_on(self, loop: asyncio.AbstractEventLoop) -> _Unanswered:
        if (unanswered := self._unanswered.get(loop)) is None:
            unanswered = self._unanswered[loop] = {}
            loop.call_soon(self._cancel_overdue, unanswered, context=contextvars.Context())
        return unanswered

    def _cancel_overdue(self, unanswered: _Unanswered) -> None:
        now = time.monotonic()
        for deadline, task in unanswered.items():
            if deadline.at < now and not deadline.missed:
                deadline.missed = True
                task.cancel()
        asyncio.get_running_loop().call_later(self._allowance / 25, self._cancel_overdue, unanswered)
