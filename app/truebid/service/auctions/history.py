"""An auction's history as a spreadsheet: a row for each event, with the member who caused it."""

from collections.abc import Iterator
from typing import Literal

from truebid.domain.event_words import in_words
from truebid.formats.table_files import Column, Table, Value, csv_of_table, text_column, workbook_of
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.context import Context
from truebid.service.notifications import events
from truebid.store.auctions import AuctionRow

Format = Literal["csv", "xlsx"]

_EVENTS_AT_ONCE = 1000


def spreadsheet(context: Context, caller: Auctioneer, auction: AuctionRow, kind: Format) -> bytes:
    """Write the whole history, oldest first."""
    bidder = "supplier" if context.catalog(auction).terms.tender else "bidder"
    columns = [
        Column("No.", 8),
        text_column("Time (UTC)", 20),
        text_column("What happened", 60),
        text_column("Member", 22),
        text_column(bidder.capitalize(), 26),
        text_column("Type", 26),
    ]
    table = Table("Events", columns, _rows(context, caller, auction, bidder))
    return b"".join(csv_of_table(table)) if kind == "csv" else workbook_of([table])


def _rows(context: Context, caller: Auctioneer, auction: AuctionRow, bidder: str) -> Iterator[list[Value]]:
    cursor: str | None = "0"
    while cursor:
        found, cursor = events.page(context, caller, auction, cursor, _EVENTS_AT_ONCE)
        for event in found:
            time, member = event["timestamp"][:19].replace("T", " "), event.get("actor", {}).get("name")
            yield [event["id"], time, in_words(event, bidder), member, event["data"].get("name"), event["type"]]
