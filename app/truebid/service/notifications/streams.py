"""Following an auction's events as they happen.

A server has one poller, however many follow. It asks the database a few times a second what has changed, which also
finds what other replicas wrote, and wakes only those whom that concerns. Placing a bid does nothing for it.
"""

import asyncio
import contextvars
import resource
import time
from collections import Counter
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from anyio import CapacityLimiter
from anyio.to_thread import run_sync

from truebid.domain.events import FOR_EVERY_BIDDER
from truebid.domain.lifecycle import Hidden
from truebid.domain.strict_json import Document
from truebid.refusals import RateLimited, Unavailable
from truebid.service.accounts.authentication import Bidder, Caller
from truebid.service.accounts.tokens import members_with
from truebid.service.context import Context
from truebid.service.notifications import events
from truebid.store import bidders
from truebid.store import events as stored_events
from truebid.store.auctions import AuctionRow
from truebid.store.events import EventRow, Pulse

MOST_OF_A_BIDDER, MOST_OF_AN_AUCTIONEER, MOST_IN_ALL = 20, 2_000, 10_000

_POLL_SECONDS = 0.2
_QUIET_SECONDS = 15
_COUNTS_A_SECOND = 200
"""To all streams together. With more streams than that, each hears of the count of bids less often."""
_EVENTS_AT_ONCE = 200


class BidCount(NamedTuple):
    bids: int


News = list[Document] | BidCount
"""An empty list says only that the stream is alive."""


@dataclass(eq=False)
class Follower:
    caller: Caller
    auction: AuctionRow
    bids: int
    behind: bool = True
    ended: bool = False
    woken: asyncio.Event = field(default_factory=asyncio.Event)

    def wake(self, *, behind: bool = False, ended: bool = False) -> None:
        self.behind |= behind
        self.ended |= ended
        self.woken.set()


@dataclass
class _Audience:
    auctioneers: set[Follower] = field(default_factory=set)
    bidders: dict[int, set[Follower]] = field(default_factory=dict)
    last_event: int | None = None

    def everybody(self) -> Iterator[Follower]:
        yield from self.auctioneers
        for followers in self.bidders.values():
            yield from followers


class _Findings(NamedTuple):
    pulses: dict[int, Pulse]
    fresh: dict[int, list[EventRow]]
    revoked: set[bytes]


class Streams:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._audiences: dict[int, _Audience] = {}
        self._open: Counter[bytes] = Counter()
        self._total = 0
        self._poller: asyncio.Task[None] | None = None
        self._readers = CapacityLimiter(2)  # a close wakes every stream at once, and requests need threads too
        self._counts_due = 0.0

    @contextmanager
    def follower(self, caller: Caller, auction: AuctionRow) -> Iterator[Follower]:
        """Takes one of the caller's places for a stream."""
        self._admit(caller)
        follower, audience = Follower(caller, auction, auction.standing), self._audience_of(auction)
        bidder = caller.row.number if isinstance(caller, Bidder) else None
        peers = audience.auctioneers if bidder is None else audience.bidders.setdefault(bidder, set())
        peers.add(follower)
        self._open[caller.token_hash] += 1
        self._total += 1
        try:
            yield follower
        finally:
            self._total -= 1
            self._open[caller.token_hash] -= 1
            if not self._open[caller.token_hash]:
                del self._open[caller.token_hash]
            peers.remove(follower)
            if bidder is not None and not peers:
                del audience.bidders[bidder]
            if not audience.auctioneers and not audience.bidders:
                del self._audiences[auction.number]

    async def news(self, follower: Follower, last_id: int, seconds: float) -> AsyncIterator[News]:
        """Yield the events after `last_id`, and then new ones for so long, unless the token, auction or server ends."""
        deadline, told = time.monotonic() + seconds, None
        while not follower.ended:
            follower.woken.clear()
            if follower.behind:
                follower.behind = False
                found, valid = await run_sync(self._read, follower, last_id, limiter=self._readers)
                if found:
                    last_id = found[-1]["id"]
                    yield found
                if not valid:
                    return
                if len(found) == _EVENTS_AT_ONCE:
                    follower.behind = True
                    continue
            if not isinstance(follower.caller, Bidder) and follower.bids != told:
                yield BidCount(told := follower.bids)
            if (left := deadline - time.monotonic()) <= 0:
                return
            try:
                async with asyncio.timeout(min(left, _QUIET_SECONDS)):
                    await follower.woken.wait()
            except TimeoutError:
                yield []

    def _admit(self, caller: Caller) -> None:
        most = MOST_OF_A_BIDDER if isinstance(caller, Bidder) else MOST_OF_AN_AUCTIONEER
        if self._open[caller.token_hash] >= most:
            raise RateLimited(f"This token can have {most:,} streams open at a time. Close one first.")
        files = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
        if self._total >= MOST_IN_ALL or 0 < files * 3 // 4 <= self._total:  # bids need connections too
            raise Unavailable("This server has as many streams open as it can. Try again, or ask for pages of events.")

    def _audience_of(self, auction: AuctionRow) -> _Audience:
        if not self._poller or self._poller.done():
            self._poller = asyncio.get_running_loop().create_task(self._poll(), context=contextvars.Context())
        return self._audiences.setdefault(auction.number, _Audience())

    def _read(self, follower: Follower, last_id: int) -> tuple[list[Document], bool]:
        """Return new events, and whether the token still holds. A bidder whose token has ended is first told why."""
        caller = follower.caller
        with self._context.database.session() as db:
            found = events.after(db, caller, follower.auction, last_id, _EVENTS_AT_ONCE)
            if not isinstance(caller, Bidder):
                return found, True
            row = bidders.load(db, [caller.row.number]).get(caller.row.number)
            if row and row.token_serial == caller.row.token_serial:
                return found, True
            return events.after(db, caller, follower.auction, last_id, _EVENTS_AT_ONCE), False

    async def _poll(self) -> None:
        try:
            while self._audiences and not self._context.stopping:
                watched = dict(self._audiences)
                seen = {number: audience.last_event for number, audience in watched.items()}
                tokens = {each.caller.token_hash for audience in watched.values() for each in audience.auctioneers}
                with suppress(Unavailable):  # the streams stay open, and hear of everything once the database is back
                    self._spread(watched, await run_sync(self._look, seen, tokens))
                await asyncio.sleep(_POLL_SECONDS)
        finally:
            for audience in self._audiences.values():
                for follower in audience.everybody():
                    follower.wake(ended=True)

    def _look(self, seen: dict[int, int | None], tokens: set[bytes]) -> _Findings:
        with self._context.database.session() as db:
            pulses = stored_events.pulses(db, seen)
            fresh = {
                number: stored_events.after(db, number, last, _EVENTS_AT_ONCE)
                for number, pulse in pulses.items()
                if (last := seen[number]) is not None and last < pulse.last_event
            }
            return _Findings(pulses, fresh, tokens - members_with(self._context, db, tokens).keys())

    def _spread(self, watched: dict[int, _Audience], findings: _Findings) -> None:
        counting, counts = time.monotonic() >= self._counts_due, 0
        for number, audience in watched.items():
            pulse = findings.pulses.get(number)
            if not pulse or pulse.state in tuple(Hidden):
                for follower in audience.everybody():
                    follower.wake(ended=True)
                continue
            for follower in _concerned(audience, pulse, findings.fresh.get(number, [])):
                follower.wake(behind=True)
            for follower in audience.auctioneers:
                if follower.caller.token_hash in findings.revoked:
                    follower.wake(ended=True)
                elif counting and follower.bids != pulse.bids:
                    follower.bids = pulse.bids
                    follower.wake()
                    counts += 1
        if counts:
            self._counts_due = time.monotonic() + counts / _COUNTS_A_SECOND


def _concerned(audience: _Audience, pulse: Pulse, fresh: list[EventRow]) -> Iterator[Follower]:
    """Yield the followers who may have events to read, and note how far the auction's events have been seen."""
    first_look = audience.last_event is None
    if first_look or fresh:
        audience.last_event = fresh[-1].number if fresh else pulse.last_event
    if first_look or any(event.type in FOR_EVERY_BIDDER for event in fresh):
        yield from audience.everybody()
    elif fresh:
        yield from audience.auctioneers
        for bidder in {event.first_bidder for event in fresh if event.first_bidder}:
            yield from audience.bidders.get(bidder, ())
