"""Erasing an auction leaves no row of it in any table, present or future, and touches no other auction."""

from contextlib import closing

from sqlalchemy import Boolean, Integer, LargeBinary, insert

from tests.client import Auction
from tests.crowd import query
from tests.rig import Server
from truebid.store import auctions
from truebid.store.opening import open_database
from truebid.store.tables import every_table

OF_NO_AUCTION = {
    *("auctioneers", "auctioneer_tokens", "members", "keeping_periods", "webhooks", "signing_keys"),
    *("claims", "import_progress"),  # these hold no content, and expire
    "released_keys",  # public keys that must never be used again
    "auctions",  # a row without content stays, so that its bidders are told that it was erased
}


def made_up_row(table, auction):
    """A row of this auction that is past all its real ones."""
    plain = {Boolean: False, Integer: auction.number * 1000, LargeBinary: b"%d" % auction.number}
    row = {
        column.name: next((each for kind, each in plain.items() if isinstance(column.type, kind)), auction.id)
        for column in table.columns
    }
    if numbered := table.info.get("numbered_by_auction"):
        row[numbered] = auction.first + 1000
    return row | ({"auction": auction.number} if "auction" in row else {})


def rows_of(url, table, auction):
    numbered = table.info.get("numbered_by_auction")
    owner = f"{numbered} >> 36" if numbered else "auction"
    return len(query(url, f"SELECT 1 FROM {table.name} WHERE {owner} = {auction.number}"))


def test_erasing_empties_every_table_of_that_auction_alone(database_url):
    tables = [table for table in every_table().sorted_tables if table.name not in OF_NO_AUCTION]
    assert [table.name for table in tables if "auction" not in table.c and not table.info] == []
    with Server(database_url, "--no-worker") as server, closing(open_database(database_url)) as database:
        pair = [Auction(server, "x", title="Secret") for _ in range(2)]
        for auction in pair:
            auction.bid("x", 5, key="k", expect=201)
            auction.call("POST", "/cancel", expect=200)
        with database.session() as db:
            erased, kept = (auctions.by_id(db, auction.id) for auction in pair)
            for table in tables:
                for auction in (erased, kept):
                    if not rows_of(database_url, table, auction):
                        db.run(insert(table).values(made_up_row(table, auction)))
        before = {table.name: rows_of(database_url, table, kept) for table in tables}
        pair[0].call("DELETE", expect=204)
    assert [table.name for table in tables if rows_of(database_url, table, erased)] == []
    assert {table.name: rows_of(database_url, table, kept) for table in tables} == before and all(before.values())
    assert query(database_url, "SELECT title FROM auctions ORDER BY number") == [("",), ("Secret",)]
