"""Makes and signs a bidder's notice of its outcome, and the receipt of its bid.

The close does nothing for them. An auction's tree is built when its first notice is asked for, and stored in parts, so
that every later notice hashes only one part and the crown.
"""

from hashlib import sha256
from itertools import islice

from truebid.domain import merkle
from truebid.domain.notices import leaf_of, notice_document, signed_receipt_document
from truebid.domain.strict_json import Document
from truebid.domain.values import clean_name, from_microseconds
from truebid.refusals import EnvelopeVoid, NotFound
from truebid.service.accounts.authentication import Bidder
from truebid.service.accounts.signing_keys import signing_key
from truebid.service.auctions.auctions import describe
from truebid.service.auctions.transitions import locked
from truebid.service.bidding.bidders import find
from truebid.service.bidding.bids import placed_bid
from truebid.service.clearing import results
from truebid.service.context import Context
from truebid.service.sealing import evidence
from truebid.store import bidders, bids, notices
from truebid.store.auctions import AuctionRow
from truebid.store.notices import CROWN

_IN_PART, _IN_CROWN = range(10), range(10, merkle.DEPTH)
_LEAVES_IN_PART = 2 ** len(_IN_PART)
_PARTS_AT_ONCE = 16


def signed_receipt(context: Context, bidder: Bidder) -> Document:
    """Sign a statement that this bid was standing when the bidder's token was looked up."""
    auction, bid = bidder.auction, placed_bid(context, bidder)
    times = from_microseconds(bid.placed_at), from_microseconds(auction.now)
    return signed_receipt_document(signing_key(context), auction.id, bidder.row.name, bid.receipt.hex(), *times)


def bid_of(context: Context, auction: AuctionRow, bidder: int) -> int:
    """The number of the bid that this bidder's notice is about."""
    results.require_closed(auction)
    with context.database.session() as db:
        bid = bids.standing(db, auction, [bidder])[bidder].bid
        if not bid and (reason := evidence.why_void(db, auction, bidder)):
            raise EnvelopeVoid(f"This bidder's envelope was void, so it has no notice. {reason}")
    if not bid:
        raise NotFound("This bidder had no bid standing at the close, so it has no notice.")
    return bid.number


def bidder_with_id(context: Context, auction: AuctionRow, bidder_id: str) -> int:
    with context.database.session() as db:
        return find(db, auction, bidder_id).number


def bidder_named(context: Context, auction: AuctionRow, name: str) -> int:
    name = clean_name(name)
    with context.database.session() as db:
        found = bidders.numbers_by_name(db, auction, [name])
    if name not in found:
        raise NotFound("This auction has no such bidder.")
    return found[name]


def notice(context: Context, auction: AuctionRow, bid: int) -> Document | None:
    """Return a bid's signed notice, or None until `build_tree` has run."""
    with context.database.session() as db:
        if not (crown := notices.part(db, auction, CROWN)):
            return None
    position, outcome = results.recorded_outcome(context, auction, bid)
    part, in_part = divmod(position, _LEAVES_IN_PART)
    with context.database.session() as db:
        if not (leaves := notices.part(db, auction, part)):
            return None
    seed, tops = crown[: merkle.HASH_SIZE], crown[merkle.HASH_SIZE :]
    low, high = merkle.climb(leaves, _IN_PART, seed, in_part), merkle.climb(tops, _IN_CROWN, seed, part)
    record_digest = context.published(auction).result["record_digest"]
    climb = merkle.Climb(high.top, low.path + high.path)
    document = notice_document(signing_key(context), describe(context, auction), outcome, record_digest, climb)
    return document | evidence.for_notice(context, auction, bid)


def build_tree(context: Context, auction: AuctionRow) -> None:
    """Store the hash tree of an auction's outcomes, if it has any. Two replicas may both do so, and get the same."""
    disclosure = context.catalog(auction).terms.disclosure
    leaves = (leaf_of(outcome, disclosure) for outcome in results.recorded_outcomes(context, auction))
    parts = list(iter(lambda: b"".join(islice(leaves, _LEAVES_IN_PART)), b""))
    # Only who has the record can know the seed, even the sole bidder of an auction that withholds its result.
    seed = sha256(bytes.fromhex(context.published(auction).result["names_digest"]) + b"".join(parts)).digest()
    crown = seed + b"".join(merkle.climb(part, _IN_PART, seed).top for part in parts)
    rows = [*enumerate(parts), (CROWN, crown)]
    for start in range(0, len(rows), _PARTS_AT_ONCE):
        with locked(context, auction) as (db, present):
            results.require_closed(present)  # it may be erased meanwhile
            notices.put_parts(db, auction, dict(rows[start : start + _PARTS_AT_ONCE]))
