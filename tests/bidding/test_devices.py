"""Continuing on another device, over plain HTTP and on both databases."""

import re

from tests.client import Auction
from tests.console.test_guards import Visitor
from tests.crowd import query


def bidding(server, auction):
    phone = Visitor(server, auction.tokens["x"])
    phone.fields["bidder"] = auction.ids["x"]
    phone.send_form(f"/bid/{auction.id}/place", **{"good-0": "1", "value": "87.65"})
    return phone


def code_from(phone, auction):
    return re.search(r'"device-code"[^>]*>(.*?)<', phone.send_form(f"/bid/{auction.id}/token").text)[1]


def reads_the_bid(device, auction):
    return "87.65" in device.get(f"/bid/{auction.id}").text


def test_a_code_works_once_and_the_database_holds_neither_it_nor_the_token(server):
    auction = Auction(server, "x")
    phone, desk, thief = bidding(server, auction), Visitor(server), Visitor(server)
    ended, code = code_from(phone, auction), code_from(phone, auction)
    stored = repr(
        [
            bytes(each)
            for row in query(server.database_url, "SELECT code_hash, locked_token FROM device_codes")
            for each in row
        ]
    )
    assert phone.cookies["truebid_bidder"][3:] not in stored and code.replace("-", "") not in stored
    assert thief.send_form("/invitation", token=ended).status_code == 422
    assert desk.send_form("/invitation", token=code.lower().replace("-", " ").replace("0", "o")).status_code == 303
    assert thief.send_form("/invitation", token=code).status_code == 422
    assert [reads_the_bid(each, auction) for each in (phone, desk, thief)] == [True, True, False]
    auction.call("GET", "/bids/me", by="x", expect=401)
    assert code not in server.log


def test_a_code_ends_with_its_time_its_token_or_its_auction(server):
    auction = Auction(server, "x")
    phone, desk = bidding(server, auction), Visitor(server)
    of_auction = f"auction = (SELECT number FROM auctions WHERE id = '{auction.id}')"
    code = code_from(phone, auction)
    query(
        server.database_url,
        f"UPDATE device_codes SET expires_at = expires_at - 601000000 WHERE {of_auction} RETURNING 1",
    )
    assert desk.send_form("/invitation", token=code).status_code == 422
    code = code_from(phone, auction)
    auction.tokens["x"] = auction.call("POST", f"/bidders/{auction.ids['x']}/token", expect=200).json()["token"]
    assert desk.send_form("/invitation", token=code).status_code == 422
    code_from(bidding(server, auction), auction)
    auction.call("POST", "/cancel", expect=200)
    auction.call("DELETE", expect=204)
    assert query(server.database_url, f"SELECT count(*) FROM device_codes WHERE {of_auction}") == [(0,)]


def test_a_token_that_the_auctioneer_made_is_never_taken_as_it_is(shared_server):
    auction, desk = Auction(server := shared_server("sqlite"), "x"), Visitor(server)
    answer = desk.send_form("/invitation/continue", token=auction.tokens["x"])
    assert "You are invited as x" in answer.text and "truebid_bidder" not in desk.cookies
