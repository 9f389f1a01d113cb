"""The open call: what anybody can read of an auction that takes applications, and how often anybody can apply."""

from collections.abc import Hashable
from ipaddress import IPv6Address, ip_address
from time import monotonic
from typing import NamedTuple

from cachetools import LRUCache

from truebid.domain.catalog import stored_catalog
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Status
from truebid.refusals import NotFound, RateLimited
from truebid.service.accounts.authentication import ID
from truebid.service.auctions.drafts import replacing_terms
from truebid.service.context import Context
from truebid.service.imports.staging import staging
from truebid.service.notifications import events
from truebid.store import auctions
from truebid.store.auctions import AuctionRow

_MOST_BUCKETS = 20_000


class Rate(NamedTuple):
    burst: int
    seconds: float
    """After the burst, one more is allowed each time that this many pass."""


FROM_ONE_ADDRESS, TO_ONE_AUCTION, TO_THE_SERVER = Rate(30, 60), Rate(100, 2), Rate(300, 0.2)
"""The first is for one address and one auction."""


def no_open_call() -> NotFound:
    return NotFound("No auction at this address takes applications. It may have ended.")


def find(context: Context, auction_id: str) -> AuctionRow:
    """Return an open auction that takes applications. Any other is refused just as one that does not exist."""
    with context.database.session() as db:
        auction = auctions.by_id(db, auction_id) if ID.fullmatch(auction_id) else None
    if not auction or auction.status != Status.OPEN or not takes_applications(context, auction):
        raise no_open_call()
    return auction


def takes_applications(context: Context, auction: AuctionRow) -> bool:
    return context.catalog(auction).terms.admission == "application"


def take_applications(context: Context, draft: AuctionRow, wanted: bool) -> None:
    """Set a draft's `admission`, and leave its other terms and its times as they are."""
    old = context.catalog(draft)
    terms = {name: term for name, term in old.fixed_terms.items() if name != "admission"}
    new = stored_catalog(terms | ({"admission": "application"} if wanted else {}))
    with staging(context, draft) as stage, replacing_terms(stage, old, new) as draft:
        events.record(stage.db, draft, EventType.EDITED)


class ApplicationLimiter:
    """Limits the rate of applications in one server process, since each is a commit that bids would wait behind."""

    def __init__(self) -> None:
        self._full_at: LRUCache[Hashable, float] = LRUCache(_MOST_BUCKETS)
        """For each limit, the time at which all of its burst is available again."""

    def check(self, auction_id: str, address: str) -> None:
        """Refuse an application that `count` would refuse. This needs no database, so a flood costs little."""
        now = monotonic()
        wait = max(
            self._full_at.get(key, now) - now - (rate.burst - 1) * rate.seconds
            for key, rate in _limits(auction_id, address)
        )
        if wait > 0:
            refusal = RateLimited("Too many applications are arriving just now. Wait a minute, then send it again.")
            refusal.retry_after = wait
            raise refusal

    def count(self, auction_id: str, address: str) -> None:
        """Count an application against every limit, or refuse it and count it against none."""
        self.check(auction_id, address)
        now = monotonic()
        for key, rate in _limits(auction_id, address):
            self._full_at[key] = max(now, self._full_at.get(key, now)) + rate.seconds


def _limits(auction_id: str, address: str) -> list[tuple[Hashable, Rate]]:
    return [((auction_id, _network_of(address)), FROM_ONE_ADDRESS), (auction_id, TO_ONE_AUCTION), (None, TO_THE_SERVER)]


def _network_of(address: str) -> Hashable:
    """One IPv6 subscriber has a whole /64, so that counts as one address."""
    try:
        parsed = ip_address(address)
    except ValueError:
        return address
    return (parsed.ipv4_mapped or parsed.packed[:8]) if isinstance(parsed, IPv6Address) else parsed
