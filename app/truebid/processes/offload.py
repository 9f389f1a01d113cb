"""Runs heavy work in a child process. In a thread it would hold Python's lock, and every bid would wait for it."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Callable, Generator, Hashable, Iterator
from contextlib import asynccontextmanager, closing, nullcontext
from typing import TypeVar

from anyio import CapacityLimiter
from anyio.to_thread import run_sync

from truebid import deadlines
from truebid.processes.children import Child as Child
from truebid.refusals import Unavailable
from truebid.service.context import Context
from truebid.store.auctions import AuctionRow

Item = TypeVar("Item")

HEAVY = 256 * 1024
"""Bytes to read or write, past which the work is worth a process."""


class Turns:
    """Lets only so many of each line run at once. The others wait in order, holding no thread."""

    def __init__(self, at_once: int, busy_with: str = "other large files") -> None:
        self._at_once, self._busy_with = at_once, busy_with
        self._free: dict[Hashable, asyncio.Semaphore] = {}
        self._present: Counter[Hashable] = Counter()

    @asynccontextmanager
    async def take(self, line: Hashable = None) -> AsyncIterator[None]:
        line = asyncio.get_running_loop(), line
        free = self._free.setdefault(line, asyncio.Semaphore(self._at_once))
        self._present[line] += 1
        try:
            await self._wait_for(free)
            try:
                yield
            finally:
                free.release()
        finally:
            self._present[line] -= 1
            if not self._present[line]:
                del self._present[line], self._free[line]

    async def _wait_for(self, free: asyncio.Semaphore) -> None:
        try:
            async with asyncio.timeout(deadlines.patience()):
                await free.acquire()
        except TimeoutError:
            raise Unavailable(f"The server is busy with {self._busy_with}. Send the request again shortly.") from None


_HEAVY_TURNS, _AUCTION_TURNS = Turns(2), Turns(1, "other changes to this auction")
_THREADS = CapacityLimiter(12)


async def perform(weight: int, case: Callable[..., Item], context: Context, *arguments: object) -> Item:
    """Calls a use case that may take long, or wait for another. It uses none of the threads that serve requests.

    Calls of one use case on one auction go in turn, since all but one would only keep a thread waiting for its claim.
    """
    auction = next((argument for argument in arguments if isinstance(argument, AuctionRow)), None)
    async with _AUCTION_TURNS.take((case, auction.id)) if auction else nullcontext():
        if weight <= HEAVY:
            return await run_sync(case, context, *arguments, limiter=_THREADS)
        async with _HEAVY_TURNS.take():
            child = Child.calling(context, case, *arguments)
            try:
                with deadlines.suspended():
                    item: Item = await run_sync(child.result, limiter=CapacityLimiter(1))
                    return item
            finally:
                child.kill()


def stream(
    weight: int, case: Callable[..., Iterator[Item]], context: Context, *arguments: object
) -> Generator[Item, None, None]:
    if weight <= HEAVY:
        yield from case(context, *arguments)
    else:
        with closing(Child(context, case, *arguments)) as child:
            yield from child
