"""Registering and listing bidders, and changing their tokens."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from pydantic import Field

from truebid.domain.lifecycle import Status
from truebid.domain.strict_json import Document, compact, parse
from truebid.domain.terms import Name, Strict, validated
from truebid.domain.values import quoted
from truebid.limits import MOST_ERRORS
from truebid.refusals import DuplicateBidder, Invalid, NameTaken, NotFound
from truebid.service.access import ID, Bidder, unknown_token
from truebid.service.auctions import require_open
from truebid.service.context import Context
from truebid.service.paging import Excerpt
from truebid.service.staging import staging
from truebid.service.tokens import hash_of, new_token
from truebid.service.transitions import locked
from truebid.store import auctions, bidders, bids
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.database import Session


class Names(Strict):
    names: list[Name] = Field(min_length=1, fail_fast=True)


def register(context: Context, auction: AuctionRow, body: bytes) -> bytes:
    """All or none. Returns the tokens, for the only time; as JSON, since a million take long to pass on otherwise."""
    require_open(auction)
    names = validated(Names, parse(body)).names
    for name, count in Counter(names).most_common(1):
        if count > 1:
            place = f"names[{names.index(name, names.index(name) + 1)}]"
            raise DuplicateBidder(f"{quoted(name)} is in the list twice.", place)
    tokens = [new_token() for _ in names]
    with staging(context, auction) as stage:
        if taken := bidders.numbers_by_name(stage.db, stage.auction, names):
            places = [place for place, name in enumerate(names) if name in taken][:MOST_ERRORS]
            first, *others = (NameTaken(f"{quoted(names[n])} is already registered.", f"names[{n}]") for n in places)
            raise first.along_with(others)
        rows = [stage.new_bidder(name, hash_of(token)) for name, token in zip(names, tokens, strict=True)]
        stage.write_bidders(rows)
        answer = compact({"items": list(map(_with_token, rows, tokens))}).encode()
        with stage.commit():
            return answer


def roll(context: Context, auction: AuctionRow, offset: int, limit: int, search: str = "") -> Excerpt:
    """Who is registered and who has bid, but never what."""
    with context.database.session() as db:
        places = places_matching(db, auction, search) if search else range(auction.bidders)
        numbers = [auction.first + place for place in places[offset : offset + limit]]
        rows, standing = bidders.load(db, numbers), bids.standing(db, auction, numbers)
    items = [
        {
            "id": row.id,
            "name": row.name,
            "has_bid": standing[row.number].bid is not None,
            "token_swapped": bool(row.swapped),
            "token_replacements": row.token_replacements,
        }
        for row in map(rows.__getitem__, numbers)
    ]
    return Excerpt(items, len(places))


def places_matching(db: Session, auction: AuctionRow, search: str) -> Sequence[int]:
    """Matched here, since the databases fold case only in ASCII or by their locale."""
    wanted, everybody = search.casefold(), chain.from_iterable(bidders.roll(db, auction))
    return [place for place, (name, _) in enumerate(everybody) if wanted in name.casefold()]


def swap_token(context: Context, bidder: Bidder, token: str | None = None) -> Document:
    """Gives the bidder a token that the auctioneer never saw, and ends the old one."""
    token = token or new_token()
    with locked(context, bidder.auction) as (db, _):
        row = bidders.load(db, [bidder.row.number])[bidder.row.number]
        if row.token_serial != bidder.row.token_serial:
            raise unknown_token()
        if bidders.by_token(db, [hash_of(token)]):
            raise Invalid("This token is in use.")
        bidders.change(db, row, token_hash=hash_of(token), token_serial=row.token_serial + 1, swapped=True)
    return _with_token(row, token)


def replace_token(context: Context, auction: AuctionRow, bidder_id: str) -> Document:
    """With the new token the auctioneer could bid in the bidder's name, so while it could, the record counts this."""
    token = new_token()
    with locked(context, auction) as (db, auction):
        row = _find(db, auction, bidder_id)
        counted = auction.status == Status.OPEN
        changes = {"token_serial": row.token_serial + 1, "token_replacements": row.token_replacements + counted}
        bidders.change(db, row, token_hash=hash_of(token), swapped=False, **changes)
        auctions.change(db, auction, token_replacements=auction.token_replacements + counted)
    return _with_token(row, token)


def name_of(context: Context, auction: AuctionRow, bidder_id: str) -> str:
    with context.database.session() as db:
        return _find(db, auction, bidder_id).name


def _find(db: Session, auction: AuctionRow, bidder_id: str) -> BidderRow:
    if ID.fullmatch(bidder_id) and (place := int(bidder_id[:6], 16)) < auction.bidders:
        for row in bidders.load(db, [auction.first + place]).values():
            if row.id == bidder_id:
                return row
    raise NotFound("This auction has no such bidder.")


def _with_token(row: BidderRow, token: str) -> Document:
    return {"id": row.id, "name": row.name, "token": token}
