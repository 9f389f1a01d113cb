"""Listing, correcting and removing bidders, and changing their tokens."""

import json
from collections.abc import Iterator, Sequence
from itertools import chain
from types import EllipsisType

from truebid.domain.catalog import Catalog
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Status, require
from truebid.domain.names import warnings_of
from truebid.domain.strict_json import Document
from truebid.domain.values import clean_email, clean_name, quoted
from truebid.limits import MAX_NAME_LENGTH
from truebid.refusals import Invalid, NameTaken, NotFound
from truebid.service.accounts.authentication import ID, Bidder, unknown_token
from truebid.service.accounts.tokens import hash_of, new_token
from truebid.service.auctions.transitions import locked
from truebid.service.bidding import tags as tagging
from truebid.service.bidding.bids import room_taken
from truebid.service.bidding.registration import Names, register, register_names, similar_names, with_token
from truebid.service.context import Context
from truebid.service.idempotency import Answer, Key, Minter, Retry, first_answer, keep_answer, locks_of
from truebid.service.imports.staging import staging
from truebid.service.notifications import events, mailings, outbox
from truebid.service.paging import Excerpt, Page
from truebid.store import applications, auctions, bidders, bids, names
from truebid.store import events as stored_events
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow
from truebid.store.database import Session

__all__ = ["Names", "register", "register_names", "similar_names"]

_MOST_EVENTS = 2**31 - 1


def roll(context: Context, auction: AuctionRow, offset: int, limit: int, search: str = "") -> Excerpt:
    """Return a page of bidders, with whether each has bid but never what. A removed one has the reason as `removal`."""
    with context.database.session() as db:
        places = places_matching(db, auction, search) if search else range(auction.bidders)
        return Excerpt(_items(db, auction, places[offset : offset + limit]), len(places))


def remaining(context: Context, auction: AuctionRow, offset: int, limit: int) -> Page[Document]:
    """Return a page of bidders without the removed ones. Those keep their places, so no removal moves a cursor."""
    items: list[Document] = []
    with context.database.session() as db:
        while len(items) < limit and offset < auction.bidders:
            places = range(auction.bidders)[offset : offset + limit - len(items)]
            items += [item for item in _items(db, auction, places) if "removal" not in item]
            offset = places.stop
    return Page(items, str(offset) if offset < auction.bidders else None)


def _items(db: Session, auction: AuctionRow, places: Sequence[int]) -> list[Document]:
    numbers = [auction.first + place for place in places]
    rows, bidding = bidders.load(db, numbers), bids.who_has_bid(db, auction, numbers)
    mail = {number: {"mail": state} for number, state in mailings.states(db, numbers).items()}
    return [_item(rows[number], number in bidding) | mail.get(number, {}) for number in numbers if number in rows]


def _item(row: BidderRow, has_bid: bool) -> Document:
    item = {
        "id": row.id,
        "name": row.name,
        "has_bid": has_bid,
        "has_token": row.token_hash is not None,
        "token_swapped": bool(row.swapped),
        "token_replacements": row.token_replacements,
    }
    optional = {"email": row.email, "removal": row.removal, "tags": row.tag_list}
    return item | {field: value for field, value in optional.items() if value}


def places_matching(db: Session, auction: AuctionRow, search: str) -> Sequence[int]:
    """Find the bidders whose names contain the text. This is done here, since the databases fold case differently."""
    wanted, everybody = search.casefold(), chain.from_iterable(bidders.roll(db, auction))
    return [place for place, (name, _) in enumerate(everybody) if wanted in name.casefold()]


def describe(context: Context, auction: AuctionRow, bidder_id: str) -> Document:
    with context.database.session() as db:
        return _items(db, auction, [find(db, auction, bidder_id).number - auction.first])[0]


def name_of(context: Context, auction: AuctionRow, bidder_id: str) -> str:
    with context.database.session() as db:
        return find(db, auction, bidder_id).name


def correct(
    context: Context,
    auction: AuctionRow,
    bidder_id: str,
    name: str | EllipsisType = ...,
    email: str | EllipsisType | None = ...,
    tags: Sequence[str] | EllipsisType | None = ...,
) -> Document:
    """Change a bidder's name, email or tags, and return it with `warnings`. An email of None removes the address."""
    with staging(context, auction) as stage:
        db, row = stage.db, find(stage.db, stage.auction, bidder_id)
        require(stage.auction.status, Action.PREPARE)
        name = row.name if name is ... else clean_name(name, "name")
        email = row.email if email is ... else email if email is None else clean_email(email, "email")
        if name != row.name and bidders.numbers_by_name(db, stage.auction, [name]):
            raise NameTaken(f"{quoted(name)} is already registered.", "name")
        alike = names.alike(db, stage.auction, [name], other_than=row.number)
        warnings = warnings_of([(name, other.name) for _, other in alike])
        if tags is not ...:
            tags = tagging.checked(context.catalog(auction), tags)
            warnings += tagging.warnings_of(context.catalog(auction), tags)
        with stage.commit() as auction:
            if tags is not ... and tagging.change(db, auction, row, tags):
                _record(db, auction, EventType.TAGS_CHANGED, row)
            if name != row.name:
                names.rename(db, auction, row, name)
                _record(db, auction, EventType.BIDDER_RENAMED, row, name=name, previous_name=row.name)
                outbox.to_bidder(db, auction, row.number, _renaming_mail(auction, row.name, name))
            if email != row.email:
                bidders.change(db, row, email=email)
                _record(db, auction, EventType.EMAIL_CHANGED, row)
        return _items(db, auction, [row.number - auction.first])[0] | {"warnings": warnings}


def _renaming_mail(auction: AuctionRow, old: str, new: str) -> outbox.Message:
    text = (
        f'The auctioneer has changed your name in "{auction.title}" from "{old}" to "{new}". Any bid of yours now '
        "stands under the new name.\n\nIf this only corrects the spelling, you need do nothing. If the new name is not "
        "yours, tell the auctioneer at once, and keep any signed receipt, which shows the name that you had.\n\n"
        "Your page is:"
    )
    return outbox.Message("renaming", f"Your name was changed: {auction.title}", text)


def earlier_names(context: Context, bidder: Bidder) -> list[str]:
    """List the names that the bidder had before the auctioneer renamed it, oldest first."""
    with context.database.session() as db:
        rows = stored_events.concerning(db, bidder.auction.number, bidder.row.number, 0, _MOST_EVENTS)
    return [json.loads(row.details)["previous_name"] for row in rows if row.type == EventType.BIDDER_RENAMED]


def remove(context: Context, auction: AuctionRow, bidder_id: str, reason: str) -> None:
    """Remove a bidder and its bid. Its token still works, so that it can be told. The record lists the removal."""
    reason, catalog = _clean_reason(reason), context.catalog(auction)
    with staging(context, auction) as stage, stage.commit() as auction:
        remove_row(stage.db, auction, catalog, find(stage.db, auction, bidder_id), reason)


def remove_row(db: Session, auction: AuctionRow, catalog: Catalog, row: BidderRow, reason: str) -> None:
    """Remove a bidder and its bid. Hold the auction's lock, and pass its row as it now stands."""
    if bid := (standing := bids.standing(db, auction, [row.number])[row.number]).bid:
        number = auction.first + auction.arrivals
        bids.add(db, [bids.Withdrawal(number, row.number, row.token_serial, auction.now, standing.changes)])
        bids.note_removal(db, auction, number, bid.receipt, reason)
        auctions.count_arrivals(db, auction, 1, auction.standing - 1, auction.offers - room_taken(catalog, [bid.ask]))
    bidders.change(db, row, removal=reason)
    names.release(db, row)
    auctions.change(db, auction, removed=auction.removed + 1)
    _record(db, auction, EventType.BIDDER_REMOVED, row, reason=reason)


def _clean_reason(reason: object) -> str:
    if not isinstance(reason, str) or not reason.strip():
        raise Invalid("Give the reason, which the bidder is told and the record shows.", "reason")
    try:
        return clean_name(reason.strip())
    except Invalid:
        raise Invalid(f"Give the reason as one line of at most {MAX_NAME_LENGTH} characters.", "reason") from None


def swap_token(context: Context, bidder: Bidder, token: str | None = None, retry: Retry | None = None) -> Document:
    """Gives the bidder a token that the auctioneer never saw, and ends the old one."""
    key, minter = _swap_key(bidder.auction.id, retry), Minter(retry)
    token = token or minter.token()
    with locked(context, bidder.auction, *locks_of(key)) as (db, auction):
        if swapped := _swapped_before(db, key, retry):
            return swapped
        row = bidders.load(db, [bidder.row.number]).get(bidder.row.number)
        if not row or row.token_serial != bidder.row.token_serial:
            raise unknown_token()
        if bidders.by_token(db, [hash_of(token)]):
            raise Invalid("This token is in use.")
        bidders.change(db, row, token_hash=hash_of(token), token_serial=row.token_serial + 1, swapped=True)
        keep_answer(db, key, Answer(True, {"salt": minter.salt}), auction)
        _record(db, auction, EventType.TOKEN_SWAPPED, row)
    return with_token(row, token)


def replayed_swap(context: Context, auction_id: str, retry: Retry) -> Document | None:
    """Return the earlier answer to a swap that is sent again with the old token, if the new token still stands."""
    with context.database.session() as db:
        return _swapped_before(db, _swap_key(auction_id, retry), retry)


def _swap_key(auction_id: str, retry: Retry | None) -> Key | None:
    return retry.key(f"swap {auction_id}") if retry else None


def _swapped_before(db: Session, key: Key | None, retry: Retry | None) -> Document | None:
    if answer := first_answer(db, key):
        token = Minter(retry, answer.document["salt"]).token()
        for row, _ in bidders.by_token(db, [hash_of(token)]).values():
            return with_token(row, token)
    return None


def replace_token(context: Context, auction: AuctionRow, bidder_id: str, retry: Retry | None = None) -> Document:
    """Give a bidder a new token. The auctioneer sees it and could bid with it, so the record counts replacements."""
    key, minter = retry.key(f"token {auction.id} {bidder_id}") if retry else None, Minter(retry)
    token = minter.token()
    with locked(context, auction, *locks_of(key)) as (db, auction):
        row = find(db, auction, bidder_id)
        if answer := first_answer(db, key):
            return with_token(row, Minter(retry, answer.document["salt"]).token())
        give_new_token(db, auction, row, token)
        keep_answer(db, key, Answer(True, {"salt": minter.salt}), auction)
    return with_token(row, token)


def give_new_token(db: Session, auction: AuctionRow, row: BidderRow, token: str | None = None) -> None:
    """Replace the bidder's token, by default with one that nobody knows. Hold the auction's lock."""
    # In a draft, a token that the auctioneer made itself gives it nothing that it did not have.
    counted = auction.status == Status.OPEN or (auction.status == Status.DRAFT and bool(row.swapped))
    changes = {"token_serial": row.token_serial + 1, "token_replacements": row.token_replacements + counted}
    bidders.change(db, row, token_hash=hash_of(token or new_token()), swapped=False, **changes)
    bidders.note_replaced_token(db, row)
    auctions.change(db, auction, token_replacements=auction.token_replacements + counted)
    _record(db, auction, EventType.TOKEN_REPLACED, row)


def find(db: Session, auction: AuctionRow, bidder_id: str) -> BidderRow:
    """One who was removed is not found."""
    for number in _numbers_for(db, auction, bidder_id) if ID.fullmatch(bidder_id) else ():
        for row in bidders.load(db, [number]).values():
            if row.id == bidder_id and not row.removal:
                return row
    raise NotFound("This auction has no such bidder.")


def _numbers_for(db: Session, auction: AuctionRow, bidder_id: str) -> Iterator[int]:
    """Yield the bidders that may have this id. It starts with the bidder's place, unless it is an application's."""
    if (place := int(bidder_id[:6], 16)) < auction.bidders:
        yield auction.first + place
    if admitted := applications.bidder_with_id(db, auction, bidder_id):
        yield admitted


def _record(db: Session, auction: AuctionRow, kind: EventType, row: BidderRow, **details: object) -> None:
    events.record(db, auction, kind, range(row.number, row.number + 1), **details)
