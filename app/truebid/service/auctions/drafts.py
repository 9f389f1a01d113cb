"""Editing a draft, opening it, and making one as a copy of another auction."""

from truebid.domain.catalog import Bid, Catalog, catalog_of
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Hidden, Status, require
from truebid.domain.strict_json import Document, compact, parse
from truebid.domain.terms import for_copy
from truebid.domain.values import quoted
from truebid.limits import MOST_ERRORS
from truebid.refusals import Invalid, Refusal
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.auctions import auctions as auction_cases
from truebid.service.auctions.transitions import advance, locked
from truebid.service.bidding import registration
from truebid.service.context import Context
from truebid.service.idempotency import Answer, Minter, Retry, first_answer, keep_answer, locks_of
from truebid.service.imports.staging import NewBids, count_offers, require_room, staging
from truebid.service.notifications import events
from truebid.service.sealing import keyholders
from truebid.store import auctions, bidders, columns
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session


def edit_from_json(context: Context, auction: AuctionRow, terms: bytes) -> Document:
    require(auction.status, Action.EDIT)
    return edit(context, auction, parse(terms))


def edit(context: Context, auction: AuctionRow, terms: Document) -> Document:
    """Replaces the terms. Receipts bind those, so each imported bid is checked and stored again, in the same order."""
    require(auction.status, Action.EDIT)
    old, new = context.catalog(auction), catalog_of(terms)
    with staging(context, auction) as stage:
        require(stage.auction.status, Action.EDIT)
        auction_cases.times_of(new, stage.auction.now)
        if new.fixed_terms != old.fixed_terms and stage.auction.standing:
            new_bids = _under_new_terms(stage.db, stage.auction, old, new)
            offers = count_offers(new, new_bids.asks)
            require_room(new, len(new_bids.asks), offers)
            stage.write_bids(new, new_bids, replaced=len(new_bids.asks), more_offers=offers - stage.auction.offers)
        with stage.commit() as auction:
            document = compact(new.fixed_terms)
            changes = {"title": new.terms.title, "terms_size": len(document), "revision": auction.revision + 1}
            times = auction_cases.times_of(new, auction.now)
            auction = advance(stage.db, auction, Action.EDIT, **changes, **times._asdict())
            auctions.replace_terms(stage.db, auction, document)
            auction = keyholders.store(stage.db, auction, new)
            events.record(stage.db, auction, EventType.EDITED)
    return auction_cases.document_of(new, auction)


def _under_new_terms(db: Session, auction: AuctionRow, old: Catalog, new: Catalog) -> NewBids:
    """The standing bids, or a refusal that names those that the terms rule out."""
    if new.fixed_terms.get("direction") != old.fixed_terms.get("direction"):
        raise Invalid("The imported bids stand in the way: an offer to pay is no offer to supply.", "direction")
    if (currency := old.terms.currency) and currency.casefold() != (new.terms.currency or "").casefold():
        reason = f"The imported bids are in {quoted(currency)}. For another currency, import them into a new draft."
        raise Invalid(reason, "currency")
    rows = [
        (bidder, Bid(ask, value)) for some in columns.all_standing(db, auction) for bidder, ask, _, value, *_ in some
    ]
    rows.reverse()
    new_bids, faults = [], list[Refusal]()
    for bidder, bid in rows:
        try:
            new_bids.append(new.check(old.document(bid), choices=True))
        except Refusal as refusal:
            name = bidders.load(db, [bidder])[bidder].name
            reason = f"The imported bid of {quoted(name)} stands in the way of these terms. {refusal.reason}"
            faults.append(type(refusal)(reason, quoted(name)))
            if len(faults) == MOST_ERRORS:
                break
    if faults:
        raise faults[0].along_with(faults[1:])
    return NewBids([bidder for bidder, _ in rows], [bid.ask for bid in new_bids], [bid.value for bid in new_bids])


def open_draft(context: Context, auction: AuctionRow) -> AuctionRow:
    """It is safe to repeat."""
    with locked(context, auction) as (db, auction):
        if auction.status == Status.DRAFT and auction.closes_at is not None and auction.closes_at <= auction.now:
            raise Invalid("The draft's deadline has passed; give it another before opening it.", "closes_at")
        return advance(db, auction, Action.OPEN)


class _Copied(Exception):
    """The same request, sent twice at once, was finished by the other."""


def copy(
    context: Context, auctioneer: Auctioneer, auction: AuctionRow, retry: Retry | None = None, title: str | None = None
) -> Document:
    """A draft with the same terms and bidders, but no times and no bids. Its `bidders` have their new tokens."""
    catalog, key = (
        catalog_of(for_copy(context.catalog(auction).fixed_terms) | ({} if title is None else {"title": title})),
        retry.key(f"copy {auction.id}") if retry else None,
    )
    with context.database.session() as db:
        if kept := first_answer(db, key):
            return _copy_again(context, db, catalog, kept.document, Minter(retry, kept.document["salt"]))
        people, tags = [], dict[str, list[str]]()
        for row in bidders.everybody(db, auction):
            if not row.removal:
                people.append((row.name, row.email))
                tags |= {row.name: row.tag_list} if row.tags else {}
        with db.transaction():
            draft = auction_cases.add(db, auctioneer, catalog, Hidden.STAGING, auctions.coordinates_of(db, auction))
    minter = Minter(retry)
    try:
        with staging(context, draft) as stage:
            items = registration.write(context, stage, people, minter, tags)
            with stage.commit(*locks_of(key)) as draft:
                if first_answer(stage.db, key):
                    raise _Copied
                draft = advance(stage.db, draft, Action.DRAFT)
                kept = Answer(True, {"id": draft.id, "bidders": len(items), "salt": minter.salt})
                keep_answer(stage.db, key, kept, draft)
    except _Copied:
        return copy(context, auctioneer, auction, retry, title)
    return auction_cases.document_of(catalog, draft) | {"bidders": items}


def _copy_again(context: Context, db: Session, catalog: Catalog, kept: Document, minter: Minter) -> Document:
    if not (draft := auctions.by_id(db, kept["id"])):
        raise Invalid("The copy that this key made has been erased.", "Idempotency-Key")
    items = registration.items_again(context, db, range(draft.first, draft.first + kept["bidders"]), minter)
    return auction_cases.document_of(catalog, draft) | {"bidders": items}
