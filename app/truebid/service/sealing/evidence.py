"""What the record and the notices of a sealed auction hold beyond those of any other."""

from truebid.domain.lifecycle import no_such_auction
from truebid.domain.receipts import envelope_document
from truebid.domain.sealing.digests import list_digest
from truebid.domain.sealing.keys import Release
from truebid.domain.sealing.placed import PlacedEnvelope
from truebid.domain.strict_json import Document
from truebid.service.bidding.bids import sealed
from truebid.service.context import Context
from truebid.service.sealing import releases
from truebid.service.sealing.opening import in_batches, opener_of
from truebid.store import bidders, bids, sealing
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session

_BYTES_OF_AN_ENVELOPE = 2000


def digested_sections(db: Session, auction: AuctionRow) -> Document:
    """Return the sections that the record's digest binds. An auction without keyholders has none."""
    if not auction.sealing:
        return {}
    entries, reasons = sealing.standing_envelopes(db, auction), sealing.void_envelopes(db, auction)
    void_rows = (row for rows in in_batches(db, [each for each in entries if each.number in reasons]) for row in rows)
    return {
        "list_digest": list_digest(auction.id, [entry.item for entry in entries]).hex(),
        "void": [envelope_document(sealed(row)) | {"reason": reasons[row.number]} for row in void_rows],
    }


def record_sections(db: Session, auction: AuctionRow) -> Document:
    """Return all of the record's sections on sealing. A late release adds to them, and changes no digest."""
    if not auction.sealing:
        return {}
    released = [
        {"keyholder": row.keyholder, **Release(row.private_key, row.signature, row.terms_signature).document()}
        for row in sealing.releases_of(db, auction)
    ]
    rows = (row for some in in_batches(db, sealing.standing_envelopes(db, auction)) for row in some)
    envelopes = (PlacedEnvelope.unpack(row.ask) for row in rows)
    listed = [each.item.document() | {"envelope": each.in_base64()} for each in envelopes]
    return digested_sections(db, auction) | {"releases": released, "envelopes": listed}


def for_notice(context: Context, auction: AuctionRow, bid: int) -> Document:
    """Return the signed list, and this opened bid's envelope with its seed, by which its bidder can open it again."""
    if not auction.sealing:
        return {}
    catalog = context.catalog(auction)
    with context.database.session() as db:
        if not (row := bids.load(db, [bid]).get(bid)):
            raise no_such_auction()
        placed = bids.standing(db, sealing.as_closed(auction), [row.bidder])[row.bidder].bid
        opener = opener_of(db, auction, catalog)
    if not placed or not (opened := opener.open(envelope := PlacedEnvelope.unpack(placed.ask))):
        raise no_such_auction()  # it was erased meanwhile
    own = {"envelope": envelope.in_base64(), "seed": opened.seed.hex()}
    return {"sealing": releases.signed_list(context, auction) | own}


def why_void(db: Session, auction: AuctionRow, bidder: int) -> str | None:
    """Return the reason why this bidder's envelope was void, if it was."""
    placed = auction.opened and bids.standing(db, sealing.as_closed(auction), [bidder])[bidder].bid
    return sealing.void_envelopes(db, auction).get(placed.number) if placed else None


def void_by_name(context: Context, auction: AuctionRow, most: int) -> tuple[dict[str, str], int]:
    """Return the reasons of the first void envelopes by their bidders' names, and how many are void in all."""
    with context.database.session() as db:
        reasons = sealing.void_envelopes(db, auction)
        rows = sorted(bids.load(db, list(reasons)[:most]).values())
        owners = bidders.load(db, [row.bidder for row in rows])
    return {owners[row.bidder].name: reasons[row.number] for row in rows}, len(reasons)


def weight(auction: AuctionRow) -> int:
    """Return about how many bytes of work the envelopes add to a download."""
    return (auction.opened or 0) * _BYTES_OF_AN_ENVELOPE
