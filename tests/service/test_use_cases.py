"""Interleavings and failures that are too brief, or too slow, to meet over HTTP."""

import asyncio
import json
from types import SimpleNamespace

import pytest

from tests.client import GOODS, in_seconds
from tests.crowd import query
from truebid.formats.parsed import ReadOptions
from truebid.processes import worker
from truebid.refusals import (
    AuctionClosed,
    DuplicateBidder,
    NotClosed,
    NotFound,
    TermsChanged,
    Unauthorized,
    Unavailable,
)
from truebid.service import health
from truebid.service.accounts import authentication, tokens
from truebid.service.auctions import auctions, erasing
from truebid.service.bidding import bidders
from truebid.service.bidding.bids import BidWriter
from truebid.service.clearing import clearing, results
from truebid.service.context import Context
from truebid.service.imports import imports, staging
from truebid.settings import Settings


@pytest.fixture
def house(database_url):
    context = Context(Settings(database_url=database_url))
    health.prepare(context)
    authenticator, bid_writer = authentication.Authenticator(context), BidWriter(context)
    owner = asyncio.run(authenticator.identify(tokens.issue_auctioneer_token(context, "owner")))

    def new_auction():
        created = auctions.create(context, owner, json.dumps({"title": "T", "goods": GOODS}).encode(), None)
        return authentication.owned_auction(context, owner, created["id"])

    auction = new_auction()
    (registered,) = json.loads(bidders.register(context, auction, b'{"names": ["x"]}'))["items"]
    bidder = asyncio.run(authenticator.identify(registered["token"]))
    yield SimpleNamespace(
        context=context,
        owner=owner,
        auction=auction,
        bidder=bidder,
        new_auction=new_auction,
        now=lambda which=auction: authentication.owned_auction(context, owner, which.id),
        bid=lambda key=None: asyncio.run(bid_writer.place(bidder, b'{"bundle": ["A"], "value": 5}', key)),
        end=lambda which=auction: asyncio.run(auctions.close(context, which, 0)),
        sql=lambda statement: query(database_url, statement),
    )
    context.database.close()


def import_while(house, monkeypatch, interruption):
    """Imports bids by x and y, with something happening just before the last commit."""
    write_bids = staging.Stage.write_bids
    monkeypatch.setattr(staging.Stage, "write_bids", lambda *arguments: (write_bids(*arguments), interruption()))
    body = json.dumps({"bids": [{"bidder": name, "bundle": ["B"], "value": 9} for name in "xy"]}).encode()
    imports.import_bids(house.context, house.owner, house.now(), imports.Upload(body, ReadOptions(), False, None))


def test_an_import_yields_to_a_bid_that_its_bidder_places_meanwhile(house, monkeypatch):
    with pytest.raises(DuplicateBidder):
        import_while(house, monkeypatch, house.bid)
    assert house.sql("SELECT value FROM bids") == [(500,)]
    assert house.sql("SELECT name FROM bidders") == house.sql("SELECT name FROM bidder_names") == [("x",)]


def test_an_import_overtaken_by_the_close_is_in_no_result(house, monkeypatch):
    with pytest.raises(AuctionClosed):
        import_while(house, monkeypatch, lambda: clearing.clear_auction(house.context, house.end().number))
    assert results.summary(house.context, house.owner, house.now()).result["bids"] == 0


def test_a_bid_that_was_admitted_before_the_end_or_a_replacement_is_still_refused(house):
    auctions.set_deadline(house.context, house.auction, in_seconds(60))
    house.sql("UPDATE auctions SET closes_at = created_at")
    with pytest.raises(AuctionClosed):
        house.bid()
    with pytest.raises(AuctionClosed):
        auctions.set_deadline(house.context, house.auction, in_seconds(600))
    bidders.replace_token(house.context, house.auction, house.bidder.row.id)
    with pytest.raises(Unauthorized):
        house.bid()
    assert house.sql("SELECT * FROM bids") == []


def test_a_failing_clearing_is_visible_holds_up_no_other_and_is_tried_again(house, monkeypatch):
    other = house.new_auction()
    with monkeypatch.context() as broken:
        broken.setattr(clearing, "decide", lambda *_: int("secret"))
        for _ in range(2):  # the second comes too soon
            clearing.clear_auction(house.context, house.end().number)
    shown = auctions.describe(house.context, house.now())["clearing"]
    assert shown["attempts"] >= 1 and "ValueError" in shown["failure"] and "secret" not in shown["failure"]
    assert health.census(house.context).failing_clearings == 1
    clearing.clear_auction(house.context, house.end(other).number)
    assert (house.now().status, house.now(other).status) == ("closing", "closed")
    house.sql("UPDATE auctions SET retry_at = 0")
    clearing.clear_auction(house.context, house.auction.number)
    assert house.now().status == "closed" and health.census(house.context).failing_clearings == 0


def test_tidying_removes_abandoned_imports_and_old_answers_only(house, monkeypatch):
    class Killed(BaseException):
        pass

    def die(*_):
        raise Killed

    house.bid("recent")
    house.bid("old")
    house.sql(f"UPDATE answers SET kept_at = kept_at - CASE WHEN created THEN {25 * 3600} ELSE 999999 END * 1e6")
    monkeypatch.setattr(staging.Stage, "commit", die)
    sheet = imports.Upload(b"bidder,bundle,price\nz,A,1\n", ReadOptions(), False, None)
    with pytest.raises(Killed):
        imports.import_auction(house.context, house.owner, sheet)
    assert len(auctions.newest_first(house.context, house.owner, None, None, 10).items) == 1

    def counts():
        return [
            house.sql(f"SELECT count(*) FROM {table}")[0][0] for table in ("auctions", "bidders", "bids", "answers")
        ]

    assert counts() == [2, 2, 2, 2]
    house.sql("UPDATE auctions SET created_at = 0")
    worker.tidy(house.context)
    assert counts() == [1, 1, 1, 1]


def test_an_import_whose_rows_went_missing_stores_nothing(house, monkeypatch):
    with pytest.raises(Unavailable, match="gone missing"):
        import_while(house, monkeypatch, lambda: house.sql("DELETE FROM bids WHERE number % 2 = 1"))
    assert (house.now().standing, house.now().bidders) == (0, 1)


def test_a_clearing_can_be_cancelled_only_once_it_has_failed_and_its_bids_stay_sealed(house):
    house.bid()
    with pytest.raises(AuctionClosed):
        auctions.cancel(house.context, house.end())
    house.sql("UPDATE auctions SET failure = 'It failed.'")
    assert auctions.cancel(house.context, house.auction).status == "cancelled"
    clearing.clear_auction(house.context, house.auction.number)
    with pytest.raises(NotClosed, match="shown to nobody"):
        results.outcomes(house.context, house.now(), None, 0, 10)


def test_an_erasure_that_was_cut_short_is_hidden_and_then_finished_with_what_release_0_1_kept(house, monkeypatch):
    bid = house.bid("old").document
    house.sql(f"UPDATE answers SET auction = NULL, document = '{json.dumps(bid)}'")
    auctions.cancel(house.context, house.auction)
    with monkeypatch.context() as killed:
        killed.setattr(erasing, "_finish", lambda *_: None)
        erasing.erase(house.context, house.auction)
    for attempt in (house.now, house.bid):
        with pytest.raises(NotFound):
            attempt()
    erasing.finish_erasures(house.context)
    assert [house.sql(f"SELECT * FROM {table}") for table in ("bids", "bidders", "answers", "terms")] == [[]] * 4


def test_a_bid_checked_under_a_drafts_earlier_terms_is_refused(house):
    house.sql("UPDATE auctions SET revision = 1")
    with pytest.raises(TermsChanged):
        house.bid()
