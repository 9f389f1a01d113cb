"""Gathers the requests that arrive while the database is busy, so that one trip or one commit serves them all."""

import asyncio
import contextvars
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_LARGEST_BATCH = 500
_LANES_AT_ONCE = 8


class Batcher(Generic[Item, Result]):
    """Hands waiting items to `work` in batches. It returns each one's result or exception, or raises for all."""

    def __init__(self, work: Callable[[list[Item]], Sequence[Result | Exception]]) -> None:
        self._work = work
        self._threads = ThreadPoolExecutor(_LANES_AT_ONCE)
        self._waiting: dict[int, list[tuple[Item, asyncio.Future[Result]]]] = {}
        self._draining: dict[int, asyncio.Task[None]] = {}

    async def submit(self, item: Item, lane: int = 0) -> Result:
        """Add an item to the next batch of its lane, and return its result. A lane's batches run one after another."""
        loop = asyncio.get_running_loop()
        future: asyncio.Future[Result] = loop.create_future()
        self._waiting.setdefault(lane, []).append((item, future))
        if lane not in self._draining:
            self._draining[lane] = loop.create_task(self._drain(lane), context=contextvars.Context())
        return await future

    async def _drain(self, lane: int) -> None:
        waiting = self._waiting[lane]
        while waiting:
            gathered = 0
            while gathered < len(waiting) < _LARGEST_BATCH:  # a request that has arrived needs two turns to get here
                gathered = len(waiting)
                await asyncio.sleep(0)
                await asyncio.sleep(0)
            batch, waiting[:] = waiting[:_LARGEST_BATCH], waiting[_LARGEST_BATCH:]
            if batch := [entry for entry in batch if not entry[1].cancelled()]:  # those have had their 503
                await self._serve(batch)
        del self._waiting[lane], self._draining[lane]

    async def _serve(self, batch: list[tuple[Item, asyncio.Future[Result]]]) -> None:
        try:
            results = await asyncio.wrap_future(self._threads.submit(self._work, [item for item, _ in batch]))
        except Exception as error:
            results = [error] * len(batch)
        for (_, future), result in zip(batch, results, strict=True):
            if future.cancelled():
                continue
            if isinstance(result, Exception):
                future.set_exception(result)
            else:
                future.set_result(result)
