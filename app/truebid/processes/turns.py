"""Lets only a few requests of one kind run at once, and shares the places between those who ask."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator, Callable, Hashable
from contextlib import asynccontextmanager
from functools import cache

from truebid import deadlines
from truebid.refusals import Unavailable


class _Line:
    """The requests that run and those that wait, by party. The party that comes first in `waiting` is served next."""

    def __init__(self) -> None:
        self.running = 0
        self.waiting: dict[Hashable, deque[asyncio.Future[None]]] = {}

    def pass_on(self) -> None:
        """Give a place that has come free to the next party, which then goes to the back."""
        while self.waiting:
            party = next(iter(self.waiting))
            requests = self.waiting.pop(party)
            turn = requests.popleft()
            if requests:
                self.waiting[party] = requests
            if not turn.done():
                turn.set_result(None)
                return
        self.running -= 1


class Turns:
    """Lets `at_once` requests of each line run. The others wait without a thread, and their parties take turns."""

    def __init__(self, at_once: int, busy_with: str = "other large files") -> None:
        self._at_once, self._busy_with = at_once, busy_with
        self._lines: dict[Hashable, _Line] = {}

    @asynccontextmanager
    async def take(self, line: Hashable = None, party: Hashable = None) -> AsyncIterator[Callable[[], None]]:
        """Wait for a place, and yield a function that gives it up early. `party` is who asks, such as an auctioneer."""
        key = asyncio.get_running_loop(), line
        queue = self._lines.setdefault(key, _Line())

        @cache  # so that it happens once
        def leave() -> None:
            queue.pass_on()
            if not queue.running:
                del self._lines[key]

        if queue.running < self._at_once:
            queue.running += 1
        else:
            await self._wait(queue, party, leave)
        try:
            yield leave
        finally:
            leave()

    def crowded_lines(self) -> int:
        """Count the lines in which requests are waiting."""
        return sum(bool(line.waiting) for line in self._lines.values())

    async def _wait(self, queue: _Line, party: Hashable, leave: Callable[[], None]) -> None:
        turn = asyncio.get_running_loop().create_future()
        queue.waiting.setdefault(party, deque()).append(turn)
        try:
            async with asyncio.timeout(deadlines.patience()):
                await turn
        except (TimeoutError, asyncio.CancelledError) as error:
            if not turn.cancel() and not turn.cancelled():  # its place came at the same moment
                leave()
            if isinstance(error, asyncio.CancelledError):
                raise
            raise Unavailable(f"The server is busy with {self._busy_with}. Send the request again shortly.") from None
