"""Runs heavy work in a child process. In a thread it would hold Python's lock, and every bid would wait for it."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, nullcontext
from typing import TypeVar

from anyio import CapacityLimiter
from anyio.to_thread import run_sync

from truebid import deadlines
from truebid.processes.children import Child as Child
from truebid.processes.turns import Turns as Turns
from truebid.service.accounts.actor import acting_member, call_as
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.context import Context
from truebid.store.auctions import AuctionRow

Item = TypeVar("Item")

HEAVY = 256 * 1024
"""Bytes to read or write, past which the work is worth a process."""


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
        async with _HEAVY_TURNS.take(party=auction.auctioneer if auction else _auctioneer_among(arguments)):
            child = Child.calling(context, call_as, acting_member.get(), case, *arguments)
            try:
                with deadlines.suspended():
                    item: Item = await run_sync(child.result, limiter=CapacityLimiter(1))
                    return item
            finally:
                child.kill()


def _auctioneer_among(arguments: tuple[object, ...]) -> int | None:
    return next((argument.number for argument in arguments if isinstance(argument, Auctioneer)), None)


def stream(
    weight: int, case: Callable[..., Iterator[Item]], context: Context, *arguments: object
) -> Generator[Item, None, None]:
    if weight <= HEAVY:
        yield from case(context, *arguments)
    else:
        with closing(Child(context, case, *arguments)) as child:
            yield from child
