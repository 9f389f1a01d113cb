"""Editing a draft, opening it, and making one as a copy of another auction."""

from collections.abc import Iterator
from contextlib import contextmanager

from truebid.domain.catalog import Bid, Catalog, catalog_of
from truebid.domain.events import EventType
from truebid.domain.lifecycle import Action, Hidden, Status, require
from truebid.domain.strict_json import Document, compact, parse
from truebid.domain.terms import for_copy
from truebid.domain.values import quoted
from truebid.limits import MOST_ERRORS
from truebid.refusals import Invalid, Refusal, TermsChanged
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.auctions import auctions as auction_cases
from truebid.service.auctions.transitions import advance, locked
from truebid.service.bidding import registration
from truebid.service.context import Context
from truebid.service.idempotency import Answer, Minter, Retry, first_answer, keep_answer, locks_of
from truebid.service.imports.staging import NewBids, Stage, count_offers, require_room, staging
from truebid.service.notifications import events
from truebid.service.sealing import keyholders
from truebid.store import attachments, auctions, bidders, columns
from truebid.store.attachments import AttachmentRow
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session


def edit_from_json(context: Context, auction: AuctionRow, terms: bytes) -> Document:
    require(auction.status, Action.EDIT)
    return edit(context, auction, parse(terms))


def edit(context: Context, auction: AuctionRow, terms: Document) -> Document:
    """Replace a draft's terms. Its documents stay."""
    require(auction.status, Action.EDIT)
    old = context.catalog(auction)
    new = catalog_of(_with_same_documents(terms, old))
    with staging(context, auction) as stage:
        require(stage.auction.status, Action.EDIT)
        auction_cases.times_of(new, stage.auction.now)
        with replacing_terms(stage, old, new) as auction:
            auction = auctions.change(stage.db, auction, **auction_cases.times_of(new, auction.now)._asdict())
            events.record(stage.db, auction, EventType.EDITED)
    return auction_cases.document_of(new, auction)


def _with_same_documents(terms: Document, old: Catalog) -> Document:
    kept = old.fixed_terms.get("documents")
    if terms.get("documents") not in (None, [], kept):
        raise auction_cases.documents_are_uploaded()
    return terms | {"documents": kept}


@contextmanager
def replacing_terms(stage: Stage, old: Catalog, new: Catalog) -> Iterator[AuctionRow]:
    """Give a draft new terms, in a transaction that ends with the block.

    Receipts bind the terms, so each imported bid is checked and stored again, in the same order.
    """
    require(stage.auction.status, Action.EDIT)
    if new.fixed_terms != old.fixed_terms and stage.auction.standing:
        new_bids = _under_new_terms(stage.db, stage.auction, old, new)
        offers = count_offers(new, new_bids.asks)
        require_room(new, len(new_bids.asks), offers)
        stage.write_bids(new, new_bids, replaced=len(new_bids.asks), more_offers=offers - stage.auction.offers)
    with stage.commit() as auction:
        document = compact(new.fixed_terms)
        changes = {"title": new.terms.title, "terms_size": len(document), "revision": auction.revision + 1}
        auction = advance(stage.db, auction, Action.EDIT, **changes)
        auctions.replace_terms(stage.db, auction, document)
        yield keyholders.store(stage.db, auction, new)


def _under_new_terms(db: Session, auction: AuctionRow, old: Catalog, new: Catalog) -> NewBids:
    """Return the standing bids under the new terms, or refuse and name those that they rule out."""
    if new.fixed_terms.get("direction") != old.fixed_terms.get("direction"):
        raise Invalid("The imported bids stand in the way: an offer to pay is no offer to supply.", "direction")
    if (currency := old.terms.currency) and currency.casefold() != (new.terms.currency or "").casefold():
        reason = f"The imported bids are in {quoted(currency)}. For another currency, import them into a new draft."
        raise Invalid(reason, "currency")
    rows = [
        (auction.first + owner, Bid(ask, value))
        for some in reversed(list(columns.standing(db, auction)))
        for owner, ask, value in zip(some.owners.tolist(), some.asks, some.values, strict=True)
    ]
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
    """Open a draft for bids. It is safe to repeat."""
    with locked(context, auction) as (db, auction):
        if auction.status == Status.DRAFT and auction.closes_at is not None and auction.closes_at <= auction.now:
            raise Invalid("The draft's deadline has passed; give it another before opening it.", "closes_at")
        return advance(db, auction, Action.OPEN)


class _Copied(Exception):
    """The same request, sent twice at once, was finished by the other."""


def copy(
    context: Context, auctioneer: Auctioneer, auction: AuctionRow, retry: Retry | None = None, title: str | None = None
) -> Document:
    """Make a draft with the same terms, documents and bidders, but no times, addenda or bids.

    The answer's `bidders` have their new tokens.
    """
    titled = {} if title is None else {"title": title}
    catalog = catalog_of(for_copy(context.catalog(auction).fixed_terms) | titled)
    key = retry.key(f"copy {auction.id}", *[catalog.terms.title.encode()] * len(titled)) if retry else None
    with context.database.session() as db:
        if kept := first_answer(db, key):
            return _copy_again(context, db, catalog, kept.document, Minter(retry, kept.document["salt"]))
        people, tags = [], dict[str, list[str]]()
        for row in bidders.everybody(db, auction):
            if not row.removal:
                people.append((row.name, row.email))
                tags |= {row.name: row.tag_list} if row.tags else {}
        with db.transaction():
            coordinates = auctions.coordinates_of(db, auction)
            draft = auction_cases.add(db, auctioneer, catalog, Hidden.STAGING, coordinates, copied=True)
    minter = Minter(retry)
    try:
        with staging(context, draft) as stage:
            items = registration.write(context, stage, people, minter, tags)
            files = _copy_documents(stage, auction, catalog)
            with stage.commit(*locks_of(key)) as draft:
                if first_answer(stage.db, key):
                    raise _Copied
                for file in files:
                    attachments.add(stage.db, file)
                draft = advance(stage.db, draft, Action.DRAFT)
                kept = Answer(True, {"id": draft.id, "bidders": len(items), "salt": minter.salt})
                keep_answer(stage.db, key, kept, draft)
    except _Copied:
        return copy(context, auctioneer, auction, retry, title)
    return auction_cases.document_of(catalog, draft) | {"bidders": items}


def _copy_documents(stage: Stage, original: AuctionRow, catalog: Catalog) -> list[AttachmentRow]:
    """Store the content of the documents that the terms list, and return the rows that will show them."""
    files = [row for row in attachments.of_auction(stage.db, original) if not row.addendum]
    copies = [row._replace(auction=stage.auction.number, added_at=stage.auction.now) for row in files]
    for row, copied in zip(files, copies, strict=True):
        starts = range(0, row.size, attachments.PIECE_BYTES)
        attachments.write_content(stage.db, copied, (attachments.read_piece(stage.db, row, at) for at in starts))
    still_there = set(files) <= set(attachments.of_auction(stage.db, original))
    if not still_there or [row.sha256 for row in files] != [each.sha256 for each in catalog.terms.documents or ()]:
        raise TermsChanged("The documents were changed just now. Make the copy again.")
    return copies


def _copy_again(context: Context, db: Session, catalog: Catalog, kept: Document, minter: Minter) -> Document:
    if not (draft := auctions.by_id(db, kept["id"])):
        raise Invalid("The copy that this key made has been erased.", "Idempotency-Key")
    items = registration.items_again(context, db, range(draft.first, draft.first + kept["bidders"]), minter)
    return auction_cases.document_of(catalog, draft) | {"bidders": items}
