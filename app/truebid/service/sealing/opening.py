"""Opens an auction's envelopes, as the first stage of its clearing.

The bids are written in short transactions, at numbers that nobody reads yet, and one last commit shows them all.
"""

from collections.abc import Iterator, Sequence

from truebid.domain.catalog import Catalog
from truebid.domain.events import EventType
from truebid.domain.sealing.opening import Opener
from truebid.domain.sealing.placed import PlacedEnvelope
from truebid.limits import MEGABYTE
from truebid.mechanism.markets import Progress
from truebid.service.notifications import events
from truebid.store import auctions, bids, sealing
from truebid.store.auctions import AuctionRow
from truebid.store.bids import BidRow, Withdrawal
from truebid.store.database import Session
from truebid.store.sealing import ListEntry, OpenedRow

STAGE = "Opening envelopes"

_ROWS_AT_ONCE, _BYTES_AT_ONCE = 500, 8 * MEGABYTE


def opener_of(db: Session, auction: AuctionRow, catalog: Catalog) -> Opener:
    return Opener(auction.id, catalog, {row.keyholder: row.private_key for row in sealing.releases_of(db, auction)})


def open_envelopes(db: Session, auction: AuctionRow, catalog: Catalog, progress: Progress) -> AuctionRow:
    """Return the auction with its envelopes open. The session must hold the claim on its clearing."""
    auction = auctions.load(db, auction.number)
    if auction.opened is not None:
        return auction
    with db.transaction():
        sealing.sweep_unfinished_opening(db, auction)
    opener, entries = opener_of(db, auction, catalog), sealing.standing_envelopes(db, auction)
    start, done, void = auction.first + auction.arrivals, 0, dict[int, str]()
    for envelopes in in_batches(db, entries):
        progress(STAGE, done, len(entries))
        added: list[BidRow | Withdrawal] = []
        notes = []
        for number, row in enumerate(envelopes, start + done):
            if isinstance(bid := opener.next_bid(PlacedEnvelope.unpack(row.ask)), str):
                void[row.bidder] = bid
                added.append(Withdrawal(number, row.bidder, row.token_serial or 0, row.placed_at, row.earlier))
            else:
                added.append(row._replace(number=number, ask=bid.ask, value=bid.value))
            notes.append(OpenedRow(number, row.number, void.get(row.bidder)))
        with db.transaction():
            bids.add(db, added)
            sealing.add_opened(db, notes)
        done += len(envelopes)
    with db.transaction(auction.lock):
        counts = {"arrivals": auction.arrivals + done, "standing": done - len(void), "offers": opener.offers}
        auction = auctions.change(db, auctions.load(db, auction.number), opened=done, **counts)
        events.record(db, auction, EventType.ENVELOPES_OPENED, bids=auction.standing, void=len(void))
        for bidder in void:
            events.record(db, auction, EventType.ENVELOPE_VOID, range(bidder, bidder + 1))
    return auction


def in_batches(db: Session, entries: Sequence[ListEntry]) -> Iterator[list[BidRow]]:
    """Yield the rows of these envelopes in their order, a few megabytes at a time."""
    numbers, size = [], 0
    for count, entry in enumerate(entries, 1):
        numbers.append(entry.number)
        size += entry.size
        if len(numbers) == _ROWS_AT_ONCE or size >= _BYTES_AT_ONCE or count == len(entries):
            yield sorted(bids.load(db, numbers).values())
            numbers, size = [], 0
