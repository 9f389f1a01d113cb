"""The tabs and cells of an auction's bid sheet. The writer, the reader and the browser's reader all follow this."""

from dataclasses import dataclass
from hashlib import sha256
from typing import Literal

from truebid.domain.catalog import Catalog
from truebid.domain.strict_json import canonical
from truebid.domain.terms import Terms
from truebid.formats.bid_entry import most_in_row

START = "Start"
"""The first tab, which has labels in its first column and their values in the second."""
CODE, NAME = "Sheet code", "Your name"
FORMAT = "truebid-bid-sheet/1"

Kind = Literal["price", "count", "percent", "text", "node", "locked"]


@dataclass(frozen=True)
class Column:
    key: str
    """The end of its fields' names. For a locked column, the attribute of the good that it shows."""
    heading: str
    kind: Kind
    hint: str = ""


@dataclass(frozen=True)
class Tab:
    name: str
    table: str
    """The start of its fields' names. The tables `lot` and `good` have a row for each good."""
    columns: tuple[Column, ...]

    @property
    def lists_goods(self) -> bool:
        return self.table in ("lot", "good")


@dataclass(frozen=True)
class Layout:
    code: str
    """The format, the auction's id and a digest of its terms, with spaces between."""
    singles: tuple[Column, ...]
    """The fields on the first tab."""
    tabs: tuple[Tab, ...]


def has_volumes(terms: Terms) -> bool:
    """Whether bidders are asked for volumes: the rule allows them, and an offer can be for several units."""
    return terms.traits.takes_award_rules and any(most_in_row(good, terms) > 1 for good in terms.goods or ())


def layout_of(auction_id: str, catalog: Catalog) -> Layout:
    terms = catalog.terms
    code = f"{FORMAT} {auction_id} {sha256(canonical(terms.unchangeable()).encode()).hexdigest()[:24]}"
    price = Column("value", "Your price for all of it", "price")
    if terms.network:
        ends = Column("source", "From", "node"), Column("target", "To", "node")
        return Layout(code, (*ends, Column("demand", "Demand", "count"), price), ())
    if not terms.traits.takes_offers:
        wanted = Column("", "You want", "count", "How many units you want. You win all of them or none.")
        return Layout(code, (price,), (Tab("Lots", "good", (*_locked_columns(terms), wanted)),))
    conditions = condition_tabs(terms) if has_volumes(terms) or terms.award_rules else ()
    return Layout(code, (), (_lots(terms), _packages(terms), *conditions))


def _locked_columns(terms: Terms) -> tuple[Column, ...]:
    goods = terms.goods or []
    headings = {
        "number": "No.",
        "name": "Lot",
        "description": "Description" if any(good.description for good in goods) else "",
        "supply": "Units wanted" if terms.tender else "Units for sale",
        "reserve": "Ceiling per unit" if terms.tender else "Reserve per unit",
    }
    if not any(good.reserve.strip("0.") for good in goods):
        del headings["reserve"]
    return tuple(Column(key, heading, "locked") for key, heading in headings.items() if heading)


def _lots(terms: Terms) -> Tab:
    if not has_volumes(terms):
        price = Column("value", "Your price", "price", "Leave it empty to make no offer for this lot.")
        return Tab("Lots", "lot", (*_locked_columns(terms), price))
    columns = (
        Column("value", "Your price per unit", "price", "Leave it empty to make no offer for this lot."),
        Column("up_to", "Up to", "count", "The most units that you would take on. Empty means all of them."),
        Column("at_least", "At least", "count", "The fewest units that you would take on, if any. Empty means 1."),
    )
    return Tab("Lots", "lot", (*_locked_columns(terms), *columns))


def _packages(terms: Terms) -> Tab:
    columns = (
        Column("goods", "Lots", "text", "Names with semicolons between, as in North; 2 x South. All or none."),
        Column("value", "Your price", "price", "For the whole package."),
        Column("group", "Either-or group", "text", "Any word. Of the rows with the same word, at most one wins."),
    )
    times = (
        Column("up_to", "Up to (times)", "count", "How many times the package can be won. Empty means once."),
        Column("at_least", "At least (times)", "count", "The fewest times, if it is won at all. Empty means once."),
    )
    return Tab("Packages", "offer", columns + times if has_volumes(terms) else columns)


def condition_tabs(terms: Terms) -> tuple[Tab, ...]:
    """Return the tabs for a bid's limits and discounts, which only an auction with volumes or award rules shows."""
    lots = Column("goods", "Of these lots", "text", "Names with semicolons between. Empty means all lots.")
    most = Column("at_most", "At most (units)", "count", "You are awarded no more units than this in all.")
    start = Column("from", "From (units)", "count", "The discount applies once you are awarded so many units.")
    percent = Column("percent", "Percent off", "percent", "Type 2.5 for two and a half percent.")
    capacity, discounts = Tab("Capacity", "limit", (most, lots)), Tab("Discounts", "discount", (start, percent, lots))
    return (capacity, discounts) if terms.tender else (capacity,)
