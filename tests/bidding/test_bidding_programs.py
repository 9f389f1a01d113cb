"""The bid sheet in the API and the clients, and `truebid bid`."""

import asyncio
import json

import pytest

from tests.bidding.sheets import BID, FAULTY, NETWORK, TENDER, filled
from tests.client import Auction, refusal
from tests.sealing.parties import SealedAuction
from truebid import AsyncClient


@pytest.fixture
def site(shared_server):
    return shared_server("sqlite")


@pytest.fixture
def run(truebid, site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return lambda auction, *more: truebid("bid", f"{site.url}/bid/{auction.id}", "--token", auction.tokens["x"], *more)


def test_the_api_issues_a_sheet_and_reads_it_without_placing_it(site):
    auction = Auction(site, "x", **TENDER)
    blank = auction.call("GET", "/bid-sheet", expect=200).content
    assert auction.call("POST", "/bid-sheet", filled(blank), by="x", expect=200).json() == BID
    auction.call("GET", "/bids/me", by="x", expect=404)
    expected, change = next(iter(FAULTY.items()))
    refused = auction.call("POST", "/bid-sheet", filled(blank, change=change), by="x")
    assert refusal(refused) == (422, "above_reserve") and expected.startswith(refused.json()["errors"][0]["place"])


def test_a_sheet_shows_a_standing_bid_only_to_the_token_that_may_read_it(site):
    auction = Auction(site, "x", **TENDER)

    def status_of_sheet(by):
        sheet = auction.call("GET", "/bid-sheet", by=by, expect=200).content
        return auction.call("POST", "/bid-sheet", sheet, by="x").status_code

    auction.call("POST", "/bids", BID, by="x", expect=201)
    assert status_of_sheet("x") == 422
    auction.swap("x")
    auction.call("POST", "/bids", BID, by="x", expect=201)
    assert (status_of_sheet("x"), status_of_sheet(None)) == (200, 422)


def test_a_client_reads_the_sheet_itself_and_a_sealed_auction_gets_only_the_envelope(site):
    auction = SealedAuction(site, "x", **TENDER)

    async def bid():
        async with AsyncClient(site.url, auction.tokens["x"]) as client:
            sheet = filled(await client.download_bid_sheet(auction.id))
            return sheet, await client.place_bid_sheet(auction.id, sheet)

    sheet, placed = asyncio.run(bid())
    assert placed.to_dict()["offers"] == BID["offers"] and "envelope" in auction.get("/bids/me", by="x")
    assert refusal(auction.call("POST", "/bid-sheet", sheet, by="x")) == (422, "invalid_request")


def test_the_command_downloads_checks_and_places_a_sheet(site, run, tmp_path):
    auction, sheet = Auction(site, "x", **TENDER, award_rules={"max_winners": 2}), tmp_path / "sheet.xlsx"
    auction.tokens["x"] = run(auction, "--accept").out.strip()
    assert run(auction, "--download", sheet).code == 0
    blank = sheet.read_bytes()
    assert "This file exists" in run(auction, "--download", sheet).err
    expected, change = next(iter(FAULTY.items()))
    sheet.write_bytes(filled(blank, change=change))
    assert run(auction, sheet).err.startswith(f"error: {expected}")
    sheet.write_bytes(filled(blank))
    checked = run(auction, sheet, "--check", "--json")
    assert checked.json() == BID and "At most 2 suppliers win." in checked.err and "your true cost" in checked.err
    assert "no standing bid" in run(auction, "--show").err
    placed = run(auction, sheet)
    standing = auction.get("/bids/me", by="x")
    assert standing["offers"] == BID["offers"] and standing["receipt"] in placed.out
    assert "1,450.50 EUR  30 to 1,000 times" in placed.out and "2.5% off from 150 units" in placed.out
    assert run(auction, "--withdraw").code == 0
    auction.call("GET", "/bids/me", by="x", expect=404)


def test_the_command_takes_json_and_options(site, run, tmp_path):
    sale, tender, network = Auction(site, "x"), Auction(site, "x", **TENDER), Auction(site, "x", **NETWORK)
    (tmp_path / "bid.json").write_text(json.dumps({"bundle": ["B"], "value": 0.1}), encoding="utf-16")
    assert run(sale, "bid.json", "--json").json()["value"] == "0.10"
    placed = run(sale, "--bundle", "A; 2 x C", "--value", "1,500.00", "--json").json()
    assert (placed["bundle"], placed["value"]) == ({"A": 1, "C": 2}, "1500.00")
    assert run(tender, "--bundle", "Oslo-Rome", "--value", "9", "--up-to", "1,000", "--json").json()["up_to"] == 1000
    ends = [NETWORK["network"]["links"][0][end] for end in ("source", "target")]
    assert run(network, "--source", ends[0], "--target", ends[1], "--value", "5", "--json").json()["demand"] == 1
    for auction, arguments, error in (
        (sale, ["--bundle", "9 x C", "--value", "50"], "--bundle: The supply"),
        (sale, ["--bundle", "A", "--value", "5", "--up-to", "2"], "--up-to: A bid in this auction has only"),
        (tender, ["--bundle", "Depot", "--value", "50001"], "--value: The cost is above"),
        (tender, ["--bundle", "Depot"], "--value: This option is required"),
        (sale, ["bid.json", "--withdraw"], "Give just one of"),
        (sale, ["--withdraw", "--check"], "--check: Only a bid"),
    ):
        failed = run(auction, *arguments)
        assert (failed.code, failed.err[: len(error) + 7]) == (2, f"error: {error}")


def test_the_command_seals_a_bid_and_keeps_its_seed_private(site, run, tmp_path):
    auction = SealedAuction(site, "x")
    assert "other keyholders" in run(auction, "--bundle", "A", "--value", "5", "--keyholder", "abc").err
    placed, seed_file = run(auction, "--bundle", "A", "--value", "87.65", "--json"), tmp_path / f"bid-{auction.id}.seed"
    assert seed_file.stat().st_mode & 0o777 == 0o600 and seed_file.read_text().strip() not in placed.out
    assert "87.65" in run(auction, "--show").out
    seed_file.unlink()
    assert "87.65" not in run(auction, "--show").out
