"""Bidders' tags, which award rules name. A bid holds its bidder's tags, so they cannot change once it has bid."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from truebid.domain.catalog import Bid, Catalog, OffersCatalog
from truebid.domain.catalog.conditions import clean_tags
from truebid.domain.values import quoted
from truebid.formats.checking import AuctionFile
from truebid.limits import MOST_ERRORS
from truebid.refusals import Invalid, TermsChanged
from truebid.service.context import Context
from truebid.store import bidders, bids
from truebid.store.auctions import AuctionRow
from truebid.store.bidders import BidderRow, stored_tags
from truebid.store.database import Session


def checked(catalog: Catalog, tags: object, place: str = "tags") -> list[str]:
    """A bidder's tags in their normal form, if the auction's rule takes any."""
    if (clean := clean_tags(tags, place)) and not catalog.terms.traits.takes_award_rules:
        raise Invalid("Only an auction of goods under the rule optimal takes tags.", place)
    return clean


def change(db: Session, auction: AuctionRow, row: BidderRow, tags: Sequence[str]) -> bool:
    """Give a bidder these tags, under the auction's lock. False if it had them already."""
    if stored_tags(tags) == row.tags:
        return False
    if bids.standing(db, auction, [row.number])[row.number].changes:
        raise Invalid(f"{quoted(row.name)} has bid, and its receipt binds its tags, so they cannot change.", "tags")
    bidders.change(db, row, tags=stored_tags(tags))
    return True


def require_unchanged(db: Session, catalog: Catalog, row: BidderRow) -> None:
    """Refuse a bid if its bidder's tags changed after `row` was read. Call it under the auction's lock."""
    if catalog.terms.traits.takes_award_rules and bidders.load(db, [row.number])[row.number].tags != row.tags:
        raise TermsChanged("Your tags were changed just now. Read them, and send your bid again if it still holds.")


def joined_with_registered(db: Session, file: AuctionFile, known: dict[str, int]) -> AuctionFile:
    """The file with the tags that its registered bidders have. It must not give them other tags."""
    if not isinstance(catalog := file.catalog, OffersCatalog) or not known:
        return file
    rows, asks = bidders.load(db, list(known.values())), list(file.asks)
    for place, name in enumerate(file.bidders):
        if name in known:
            bid, tags = Bid(asks[place], file.values[place]), rows[known[name]].tag_list
            if (given := list(catalog.conditions(bid).tags)) and given != tags:
                has = f"the tags {', '.join(map(quoted, tags))}" if tags else "no tags"
                reason = f"This bidder is registered with {has}. Give it the same in the file, or correct it first."
                raise Invalid(reason, quoted(name))
            asks[place] = catalog.with_tags(bid, tags).ask
    return replace(file, asks=asks)


def column_for(file: AuctionFile, known: Collection[str]) -> dict[str, list[str | None]]:
    """The column `tags` for the file's bidders that are not yet registered, if its rule takes any."""
    if not isinstance(catalog := file.catalog, OffersCatalog):
        return {}
    new = (bid for name, bid in zip(file.bidders, map(Bid, file.asks, file.values), strict=True) if name not in known)
    return {"tags": [stored_tags(catalog.conditions(bid).tags) for bid in new]}


def unused(context: Context, auction: AuctionRow) -> list[str]:
    """The tags that the award rules name and no bidder has."""
    if not (rules := context.catalog(auction).terms.award_rules) or not rules.tags:
        return []
    with context.database.session() as db:
        given = bidders.tags_in_use(db, auction)
    return [tag for tag in rules.tags if tag not in given]


def warnings_of(catalog: Catalog, tags: Iterable[str]) -> list[str]:
    """A warning for each tag that no award rule names, since it may be misspelt."""
    named = catalog.terms.award_rules.tags if catalog.terms.award_rules else []
    idle = [tag for tag in dict.fromkeys(tags) if tag not in named]
    return [f"No award rule names the tag {quoted(tag)}, so it has no effect." for tag in idle[:MOST_ERRORS]]
