"""The reading of a sheet: all that is decided about it, as one document. Guessing proposes it, reading follows it."""

import re
from collections.abc import Iterable
from enum import StrEnum
from operator import not_
from typing import Annotated, Literal

from pydantic import Field

from truebid.domain import strict_json
from truebid.domain.terms import Strict, validated
from truebid.domain.values import quoted
from truebid.refusals import Invalid, Refusal

MOST_SKIPPED = 200_000
MOST_LEFT_OUT = 10_000


class Role(StrEnum):
    """What a column holds."""

    IGNORE = "ignore"
    BIDDER = "bidder"
    BUNDLE = "bundle"
    PRICE = "price"
    GOOD = "good"
    QUANTITY = "quantity"
    BUNDLE_PRICE = "bundle_price"
    LINE_PRICE = "line_price"
    UNIT_PRICE = "unit_price"
    GROUP = "group"
    BID_ID = "bid_id"
    CURRENCY = "currency"
    SOURCE = "source"
    TARGET = "target"
    BIDS = "bids"
    NAME = "name"
    ALIAS = "alias"
    SUPPLY = "supply"
    RESERVE = "reserve"
    REFERENCE_PRICE = "reference_price"
    DESCRIPTION = "description"
    CAPACITY = "capacity"
    DIRECTED = "directed"
    RATE = "rate"
    LOT_PRICE = "lot_price"
    UP_TO = "up_to"
    AT_LEAST = "at_least"
    LIMIT = "limit"
    DISCOUNT = "discount"
    DISCOUNT_FROM = "discount_from"
    TAGS = "tags"
    EMAIL = "email"
    RATES = "rates"
    LOT_PRICES = "lot_prices"
    LINE_RESERVE = "line_reserve"


class RowRole(StrEnum):
    """What the user says that a doubtful row is."""

    KEEP = "keep"
    PACKAGE = "package"


class Layout(StrEnum):
    """How a sheet is laid out. The last three list what is for sale."""

    BUNDLE_IN_CELL = "bundle_in_cell"
    COLUMN_PER_GOOD = "column_per_good"
    ROW_PER_GOOD = "row_per_good"
    ROUTES = "routes"
    COLUMN_PER_BIDDER = "column_per_bidder"
    TABULATION = "tabulation"
    PRICE_PER_GOOD = "price_per_good"
    RATE_CARD = "rate_card"
    GOODS = "goods"
    LINKS = "links"
    NODES = "nodes"


BID_ROLES = {
    Role.IGNORE: "Not read",
    Role.BIDDER: "Bidder",
    Role.BUNDLE: "Goods asked for",
    Role.PRICE: "Price of the whole bid",
    Role.GOOD: "The good in the heading",
    Role.QUANTITY: "Quantity or demand",
    Role.BUNDLE_PRICE: "Price of all the bidder's rows, repeated",
    Role.LINE_PRICE: "Price of this row, to add up",
    Role.UNIT_PRICE: "Price of one unit, to add up",
    Role.RATE: "Rate for each unit, up to a volume",
    Role.LOT_PRICE: "Price of the lot's whole quantity",
    Role.UP_TO: "Most units at this rate",
    Role.AT_LEAST: "Fewest units at this rate",
    Role.LIMIT: "Most units of all lots together",
    Role.DISCOUNT: "Percent off the price",
    Role.DISCOUNT_FROM: "Volume from which the discount applies",
    Role.TAGS: "Tags",
    Role.EMAIL: "Email address to invite",
    Role.GROUP: "Group of which one offer wins",
    Role.BID_ID: "Number of the bid",
    Role.CURRENCY: "Currency",
    Role.SOURCE: "Source",
    Role.TARGET: "Target",
    Role.BIDS: "Bids of the bidder in the heading",
    Role.RATES: "Rates for each unit of the bidder in the heading",
    Role.LOT_PRICES: "Prices for whole lots of the bidder in the heading",
    Role.SUPPLY: "Quantity of the lot",
    Role.RESERVE: "Reserve or ceiling for one unit",
    Role.LINE_RESERVE: "Reserve or ceiling for the whole line",
}
TERM_ROLES = {
    Role.IGNORE: "Not read",
    Role.NAME: "Name",
    Role.ALIAS: "Number or other name",
    Role.SUPPLY: "Supply",
    Role.RESERVE: "Reserve or ceiling for one unit",
    Role.LINE_RESERVE: "Reserve or ceiling for the whole line",
    Role.REFERENCE_PRICE: "Reference price",
    Role.DESCRIPTION: "Description",
    Role.CURRENCY: "Currency",
    Role.SOURCE: "Source",
    Role.TARGET: "Target",
    Role.CAPACITY: "Capacity",
    Role.DIRECTED: "Directed",
}
LAYOUTS = {
    Layout.BUNDLE_IN_CELL: "A row for each bid, with its bundle in one cell",
    Layout.COLUMN_PER_GOOD: "A row for each bid, with a column for each good",
    Layout.ROW_PER_GOOD: "A row for each bidder and good",
    Layout.ROUTES: "A row for each bid on the network",
    Layout.COLUMN_PER_BIDDER: "A column for each bid, with a row for each good and one for the price",
    Layout.TABULATION: "A row for each good and a column for each bidder, with an offer in each cell",
    Layout.PRICE_PER_GOOD: "A row for each bidder and a column for each good, with an offer in each cell",
    Layout.RATE_CARD: "A row for each rate, which is a price for each unit up to a volume",
    Layout.GOODS: "The goods",
    Layout.LINKS: "The links",
    Layout.NODES: "The nodes",
}
PRICES = (Role.PRICE, Role.BUNDLE_PRICE, Role.LINE_PRICE, Role.UNIT_PRICE, Role.RATE, Role.LOT_PRICE)
SUPPLIERS = (Role.BIDS, Role.RATES, Role.LOT_PRICES)
"""The roles of a tabulation's columns that are headed by a bidder."""
RESERVES = (Role.RESERVE, Role.LINE_RESERVE)
OF_LOTS = (Role.SUPPLY, *RESERVES)
"""The roles of a tabulation's columns that describe its lots."""
REPEATABLE = (Role.IGNORE, Role.GOOD, Role.ALIAS, *SUPPLIERS)
"""The roles that several columns of a sheet can have."""
GRIDS = (Layout.COLUMN_PER_BIDDER, Layout.TABULATION)
AMOUNTS, COUNTS = (*RESERVES, Role.REFERENCE_PRICE), (Role.SUPPLY, Role.CAPACITY)
LISTINGS = (Layout.GOODS, Layout.LINKS, Layout.NODES)
_OTHER_WORDS = {
    **dict.fromkeys(("supplier", "buyer"), Role.BIDDER),
    **dict.fromkeys(("value", "cost", "bid", "amount"), Role.PRICE),
    **dict.fromkeys(("goods", "lot", "lots", "item", "items"), Role.BUNDLE),
    **dict.fromkeys(("skip", "none"), Role.IGNORE),
    "demand": Role.QUANTITY,
    "ceiling": Role.RESERVE,
    "line_ceiling": Role.LINE_RESERVE,
    "volume": Role.QUANTITY,
    "number": Role.ALIAS,
}
_MAPPING = re.compile(r"(.+?)=\s*([A-Za-z_ -]+?)\s*(?:[;,]\s*|\Z)", re.DOTALL)

RowNumber = Annotated[int, Field(ge=1, le=2**31, strict=True)]


class SheetReading(Strict):
    """How one table is read. Whatever is left out is proposed from the file."""

    sheet: str | None = Field(default=None, max_length=200, description="The workbook's sheet.")
    header_rows: list[RowNumber] | None = Field(
        default=None, max_length=2, description="From 1. Empty if there is no header."
    )
    layout: Layout | None = None
    columns: dict[str, Role] = Field(
        default={}, description='The role of each column, by its heading or as "column C".'
    )
    leave_out: list[RowNumber] | None = Field(
        default=None, max_length=MOST_LEFT_OUT, description="Rows that are not read."
    )
    decimal_mark: Literal[".", ","] | None = None
    price_row: RowNumber | None = Field(default=None, description="Only where each column is a bid.")
    rows: dict[Annotated[int, Field(ge=1, le=2**31, strict=False)], RowRole] = Field(
        default={}, max_length=MOST_LEFT_OUT, exclude_if=not_, description="Rows that are to be kept, or are packages."
    )
    zero: Literal["none", "free"] | None = Field(
        default=None, exclude_if=not_, description="In a tender, whether a price of 0 is no offer, or one for nothing."
    )


class Reading(SheetReading):
    """How a file of bids is read. Whatever is left out is proposed from the file."""

    sheet_per_bidder: bool | None = Field(
        default=None, description="Each sheet holds the bids of the bidder that it is named after."
    )
    as_shown: bool = Field(default=False, description="Take a workbook's numbers as their cells show them.")
    goods: SheetReading | None = Field(
        default=None, description="The goods or links, on another sheet or in a second file."
    )
    nodes: SheetReading | None = Field(default=None, description="The nodes of a network, beside its links.")


class PreviewColumn(Strict):
    key: str = Field(description="What the reading's `columns` calls it.")
    letter: str
    heading: str
    role: Role
    in_question: bool = Field(default=False, description="A check awaits the user's word on its role.")


class PreviewRow(Strict):
    number: int
    cells: list[str]
    in_question: bool = Field(default=False, description="A check awaits the user's word on what it is.")


class SheetPreview(Strict):
    """The top of a table, with all that a menu above each column needs."""

    sheet: str | None
    columns: list[PreviewColumn]
    rows: list[PreviewRow] = Field(description="Those that are not empty, with any title and the header.")
    is_whole: bool = Field(default=True, description="False if the sheet has more rows than are shown.")
    roles: dict[Role, str] = Field(description="Those on offer, each with its caption.")


class Preview(Strict):
    reading: Reading
    sheets: list[str] = Field(description="Empty for a text file.")
    bids: SheetPreview | None
    goods: SheetPreview | None
    reusable: Reading = Field(default=Reading(), description="The part of the reading that serves other files too.")
    file: str | None = Field(default=None, description="Which of several files this is.")


def parse_reading(text: str | bytes) -> Reading:
    """Return the saved reading in this JSON text."""
    try:
        return validated(Reading, strict_json.parse(text.encode(errors="replace") if isinstance(text, str) else text))
    except Refusal as refusal:
        first, *others = (fault.at(f"reading, {fault.place}".removesuffix(", ")) for fault in refusal.each())
        raise first.along_with(others) from None


def parse_columns(mappings: Iterable[str]) -> dict[str, str]:
    """Return each heading's role, from texts such as "Gebot=price" or "Wer=bidder; Was=bundle"."""
    columns: dict[str, str] = {}
    for text in mappings:
        if len(text) > 2000 or _MAPPING.sub("", text) or not text:
            raise Invalid(f'{quoted(text)} is not a heading and its role, such as "Gebot=price".', "column")
        columns |= {heading.strip(): role_named(role).value for heading, role in _MAPPING.findall(text)}
    return columns


def parse_rows(mappings: Iterable[str]) -> dict[int, RowRole]:
    """Return each row's role, from texts such as "7=keep" or "9=package"."""
    rows = {}
    for text in mappings:
        if not (found := re.fullmatch(r" *([1-9][0-9]{0,8}) *= *(keep|package) *", text)):
            raise Invalid(f'{quoted(text)} is not a row and its role, such as "7=keep" or "9=package".', "row")
        rows[int(found[1])] = RowRole(found[2])
    return rows


def role_named(word: str) -> Role:
    name = re.sub(r"[ -]", "_", str(word).strip().lower())
    try:
        return _OTHER_WORDS.get(name) or Role(name)
    except ValueError:
        raise Invalid(f"There is no role {quoted(name)}. The roles are {', '.join(Role)}.", "column") from None
