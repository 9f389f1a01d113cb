"""Who is calling, and which auction it may see."""

import re
import time
from typing import NamedTuple

from truebid.domain.access import TABLE, MemberRole, Outsider, Party, Permission
from truebid.domain.lifecycle import Hidden, no_such_auction
from truebid.domain.procedure import ApplicationStatus
from truebid.refusals import BidderRemoved, Forbidden, NotAdmitted, RateLimited, Refusal, TokenReplaced, Unauthorized
from truebid.service.accounts.actor import is_identified
from truebid.service.accounts.tokens import hash_of, members_with, ready_tokens
from truebid.service.batcher import Batcher
from truebid.service.context import Context
from truebid.store import applications, auctions, bidders, mailed_tokens
from truebid.store.applications import ApplicationRow
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.members import MemberRow

ID = re.compile("[0-9a-f]{24}")

_HIDDEN = frozenset(Hidden)
_REPLACED = "The auctioneer has replaced this token. Use the new one; if you did not ask for one, tell the auctioneer."


class Auctioneer(NamedTuple):
    """A member of an organisation. `number` is the organisation's."""

    number: int
    token_hash: bytes
    member: MemberRow | None = None
    """None for the operator at the command line, who counts as an owner."""

    @property
    def role(self) -> MemberRole:
        return MemberRole(self.member.role) if self.member else MemberRole.OWNER


class Bidder(NamedTuple):
    row: BidderRow
    auction: AuctionRow
    token_hash: bytes


Caller = Auctioneer | Bidder


class Authenticator:
    """Identifies callers. Nothing is cached, so a replaced token stops working on every replica at once."""

    def __init__(self, context: Context) -> None:
        self._context = context
        ready_tokens(context)
        self._lookups: Batcher[bytes, Caller] = Batcher(self._look_up)
        self._throttle = Throttle(context.settings.rate_limit) if context.settings.rate_limit else None

    async def identify(self, token: str | None) -> Caller:
        if not token:
            raise Unauthorized("Send your token in the header Authorization: Bearer TOKEN.")
        caller = await self._lookups.submit(hash_of(token))
        is_identified.set(True)
        if self._throttle and isinstance(caller, Bidder):
            self._throttle.admit(caller.row.number)
        return caller

    def _look_up(self, hashes: list[bytes]) -> list[Caller | Refusal]:
        found: dict[bytes, Caller | Refusal] = {}
        with self._context.database.session() as db:
            found |= {
                each: Bidder(*rows, each)
                for each, rows in bidders.by_token(db, hashes).items()
                if rows[1].state not in _HIDDEN
            }
            if rest := set(hashes) - found.keys():
                known = members_with(self._context, db, rest)
                found |= {each: Auctioneer(member.auctioneer, each, member) for each, member in known.items()}
            if rest := set(hashes) - found.keys():
                mailed = mailed_tokens.by_token(db, rest)
                found |= {each: Bidder(*rows, each) for each, rows in mailed.items() if rows[1].state not in _HIDDEN}
                found |= {each: TokenReplaced(_REPLACED) for each in bidders.replaced_among(db, rest)}
            if rest := set(hashes) - found.keys():
                found |= {each: _not_admitted(row) for each, row in applications.by_token(db, rest).items()}
        return [found.get(each) or unknown_token() for each in hashes]


class Throttle:
    """Admits `rate` requests a second from each bidder, and a second's worth at once."""

    def __init__(self, rate: float) -> None:
        self._rate, self._burst = rate, max(rate, 1)
        self._buckets: dict[int, tuple[float, float]] = {}
        self._prune_at = 10_000

    def admit(self, bidder: int) -> None:
        now = time.monotonic()
        used, then = self._buckets.get(bidder, (0, now))
        used = max(0, used - (now - then) * self._rate) + 1
        if used > self._burst:
            refusal = RateLimited(f"A bidder may send {self._rate:g} requests a second. Wait, then send it again.")
            refusal.retry_after = (used - self._burst) / self._rate
            raise refusal
        self._buckets[bidder] = used, now
        if len(self._buckets) > self._prune_at:
            long_ago = now - self._burst / self._rate
            self._buckets = {who: bucket for who, bucket in self._buckets.items() if bucket[1] > long_ago}
            self._prune_at = 10_000 + 2 * len(self._buckets)


def unknown_token() -> Unauthorized:
    return Unauthorized("This token is not known. If it was swapped or replaced, use the new one.")


def _not_admitted(application: ApplicationRow) -> Refusal:
    """Say why an applicant's token is no bidder's."""
    if application.status == ApplicationStatus.PENDING:
        return NotAdmitted("Your application has not been decided. This token bids once it is admitted.")
    if application.status == ApplicationStatus.REJECTED:
        return NotAdmitted(f"Your application was rejected. The auctioneer's reason: {application.reason}")
    return unknown_token()


def party_of(caller: Caller) -> Party:
    """What the caller is, in the table of access."""
    return Outsider.BIDDER if isinstance(caller, Bidder) else caller.role


def as_auctioneer(caller: Caller) -> Auctioneer:
    if isinstance(caller, Bidder):
        raise Forbidden(TABLE[Permission.READ].refusal)
    return caller


def visible_auction(context: Context, caller: Caller, auction_id: str) -> AuctionRow:
    """Return the caller's auction with this id. Somebody else's is refused just as one that does not exist."""
    if isinstance(caller, Bidder):
        return own_bidder(caller, auction_id).auction
    with context.database.session() as db:
        auction = auctions.by_id(db, auction_id) if ID.fullmatch(auction_id) else None
    if not auction or auction.auctioneer != caller.number:
        raise no_such_auction()
    return auction


def owned_auction(context: Context, caller: Caller, auction_id: str) -> AuctionRow:
    auction = visible_auction(context, caller, auction_id)
    as_auctioneer(caller)
    return auction


def own_bidder(bidder: Bidder, auction_id: str) -> Bidder:
    if bidder.auction.id != auction_id:
        raise no_such_auction()
    return bidder


def not_a_bidder(context: Context, auctioneer: Auctioneer, auction_id: str) -> Refusal:
    visible_auction(context, auctioneer, auction_id)
    return Forbidden(TABLE[Permission.BID].refusal)


def refuse_if_removed(removal: str | None) -> None:
    if removal:
        raise BidderRemoved(
            f"The auctioneer has removed you from this auction, with any bid of yours. Its reason: {removal}"
        )
