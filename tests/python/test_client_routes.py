"""Every route through the clients, with each answer held to its model."""

import asyncio
import inspect
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import httpx
import pytest

import truebid
from tests.client import GOODS
from tests.organisations.client_tour import run_a_procedure
from tests.python.transports import Inspector, client_of
from tests.rig import TOKEN, Server
from tests.support import CASES, ROOT
from truebid import documents, refusals

LATER = datetime.now(UTC).replace(microsecond=120_000) + timedelta(days=1)


def prepare_and_run_an_auction(auctioneer):
    draft = auctioneer.create_auction(title="Draft", goods=GOODS, opens_at=LATER)
    assert (draft.status, draft.opens_at, draft.goods[2].reserve) == ("draft", LATER, Decimal(1))
    goods = [*GOODS, {"name": "D", "description": "By the quay"}]
    auction = auctioneer.edit_auction(draft, title="Kaj på Öland", goods=goods, decimals=9, seller="The port")
    registered = auctioneer.register_bidders(auction, ["x", "y", "z", "Z"], emails={"z": "z@example.org"})
    assert len(registered.warnings) == 1
    x, y, z, spare = registered.items
    assert auctioneer.correct_bidder(auction, z, name="Zoë").email == "z@example.org"
    with pytest.raises(refusals.Refusal, match="mail"):
        auctioneer.mail_invitation(auction, z)
    with pytest.raises(refusals.Refusal, match="mail"):
        auctioneer.retry_mail(auction)
    assert auctioneer.read_mail(auction).failures == []
    assert auctioneer.open_auction(auction).status == "open"
    assert auctioneer.set_deadline(auction, LATER).closes_at == LATER

    bidder, rival = auctioneer.with_token(x), auctioneer.with_token(auctioneer.replace_token(auction, y))
    assert bidder.swap_token(auction).token == bidder.token != x.token
    bid = bidder.place_bid(auction, bundle=["A", "B"], value=Decimal("15.000000001"))
    assert bidder.read_bid(auction) == bid and bid.value == Decimal("15.000000001")
    rival.place_bid(auction, {"bundle": {"A": 1}, "value": 0.1})
    assert isinstance(rival.read_bid(auction), documents.SealedBid)
    rival.withdraw_bid(auction)
    removed = auctioneer.with_token(spare).place_bid(auction, bundle=["B"], value=1)
    auctioneer.remove_bidder(auction, spare, "Registered twice")
    sheet = b"Bidder,Bundle,Price\nw,A,10\nv,Nothing,1\n"
    assert auctioneer.preview_bids(auction, sheet, skip_invalid=True).first_bids[0].value == 10
    assert auctioneer.import_bids(auction, sheet, skip_invalid=True, replace=True).skipped[0].code == "unknown_good"
    assert [each.name for each in auctioneer.list_bidders(auction) if each.has_bid] == ["x", "w"]
    assert truebid.verify(bidder.read_signed_receipt(auction), bid.receipt).ok

    result = auctioneer.close_auction(auction)
    assert (result, result.welfare) == (bidder.read_result(auction), bid.value)
    outcome = bidder.read_own_outcome(auction)
    assert [outcome] == list(auctioneer.list_outcomes(auction, won=True)) and outcome.payment == result.revenue
    record, keys = auctioneer.download_record(auction, proof=True), auctioneer.read_public_keys()
    assert bidder.read_certificate(auction).proved.upper_bound == record.proof.upper_bound == bid.value
    assert truebid.verify(record, bid.receipt).outcome.won
    assert "Registered twice" in truebid.verify(record, removed.receipt).faults[0]
    notice = bidder.read_own_notice(auction)
    assert notice == auctioneer.read_notice(auction, x)
    checked = truebid.verify(notice, key=keys, record=record)
    assert checked.ok and (checked.key, checked.outcome.payment) == (keys.keys[0].kid, outcome.payment)
    assert not truebid.verify(notice, key="another key") and not truebid.verify(notice, removed.receipt)
    assert b"15.000000001" in auctioneer.download_csv(auction) and auctioneer.download_workbook(auction)[:2] == b"PK"
    sheets = auctioneer.download_award_sheet(auction), auctioneer.download_winners_sheet(auction, x)
    assert {sheet[:2] for sheet in (*sheets, bidder.download_own_award_sheet(auction))} == {b"PK"}
    assert list(auctioneer.list_events(auction)) == list(auctioneer.stream_events(auction))

    copy = auctioneer.copy_auction(auction)
    assert auctioneer.cancel_auction(copy).id == next(auctioneer.list_auctions(status="cancelled")).id
    auctioneer.erase_auction(copy)
    with pytest.raises(truebid.NotFound):
        auctioneer.read_auction(copy)


def import_a_network_and_a_sheet(auctioneer):
    case = CASES["network-detour"]
    assert auctioneer.preview_auction(case["auction"]).terms.network.nodes
    auction = auctioneer.import_auction(case["auction"], closes_at=LATER)
    bidder = auctioneer.with_token(*auctioneer.register_bidders(auction, ["late"]).items)
    bidder.place_bid(auction, source="a", target="b", value=0)
    assert auctioneer.close_auction(auction).welfare == Decimal(case["expect"]["welfare"])
    assert any(outcome.path for outcome in auctioneer.list_outcomes(auction))
    assert auctioneer.read_certificate(auction).node_prices is not None
    assert truebid.verify(auctioneer.download_record(auction)).ok
    examples = ROOT / "examples"
    sheet = auctioneer.import_auction(examples / "harbour.csv", goods=examples / "harbour-goods.csv", draft=True)
    assert (sheet.status, sheet.imported) == ("draft", 6)
    with pytest.raises(truebid.NotFound):
        auctioneer.read_import_progress("unknown")


def run_a_tender(auctioneer):
    goods = [{"name": "North", "reserve": 1000}, {"name": "South", "reserve": 1000}]
    auction = auctioneer.create_auction(title="Tender", direction="buy", max_offers=5, goods=goods, disclosure="full")
    x, y = map(auctioneer.with_token, auctioneer.register_bidders(auction, ["x", "y"]).items)
    offers = [{"bundle": [good], "value": cost, "group": "one"} for good, cost in (("North", 700), ("South", 600))]
    assert x.place_bid(auction, offers=offers).offers[1].value == 600
    y.swap_token(auction)
    y.place_bid(auction, bundle=["South"], value=650)
    assert y.place_bid_sheet(auction, y.download_bid_sheet(auction)).value == 650
    with pytest.raises(refusals.AboveReserve):
        y.place_bid(auction, offers=[{"bundle": ["North"], "value": 1001}])
    assert auctioneer.close_auction(auction).surplus == 650
    assert (x.read_own_outcome(auction).awarded, y.read_own_outcome(auction).payment) == ([0], 900)
    assert x.read_own_bidder(auction).tags == [] and [lot.left for lot in auctioneer.read_award(auction).lots] == [0, 0]
    assert x.read_certificate(auction).prices is None and truebid.verify(x.download_record(auction)).ok
    scenario = auctioneer.wait_for_scenario(auction, auctioneer.create_scenario(auction, {"payments": "bid"}))
    assert auctioneer.read_comparison(auction).items == [scenario] and scenario.result.paid == 1350
    assert not auctioneer.suggest_scenarios(auction) and auctioneer.download_comparison(auction)[:2] == b"PK"
    auctioneer.remove_scenario(auction, scenario)


def run_a_sealed_auction(auctioneer, folder):
    notary = truebid.KeyFile.create(folder / "keys", "Notary")
    sealing = {"quorum": 1, "keyholders": [notary.public()]}
    auction = auctioneer.create_auction({"title": "Sealed", "goods": [{"name": "A"}], "sealing": sealing})
    bidder = auctioneer.with_token(auctioneer.register_bidders(auction, ["x"]).items[0])
    assert bidder.place_bid(auction, bundle=["A"], value=5) == bidder.read_bid(auction)
    release = notary.release(auctioneer.end_bidding(auction), bidder.read_envelopes(auction))
    assert (bidder.read_keyholders(auction).needed, auctioneer.add_release(auction, **release).needed) == (1, 0)
    assert auctioneer.close_auction(auction).welfare == 5
    assert truebid.verify(bidder.read_own_notice(auction), record=auctioneer.download_record(auction)).ok


def manage_a_webhook(auctioneer, url):
    webhook = auctioneer.create_webhook(url)
    assert [each.id for each in auctioneer.list_webhooks()] == [auctioneer.read_webhook(webhook).id]
    assert auctioneer.try_webhook(webhook).status == "failed"
    (failed,) = auctioneer.list_deliveries(webhook, failed=True)
    assert auctioneer.retry_delivery(webhook, failed).type == "webhook.test"
    assert auctioneer.retry_deliveries(webhook).id == webhook.id
    assert auctioneer.rotate_webhook_secret(webhook, overlap_seconds=60).secret != webhook.secret
    auctioneer.remove_webhook(webhook)


def give_up_a_search(auctioneer):
    auction = auctioneer.import_auction(ROOT / "examples" / "harbour.json", rule="optimal")
    for close in (auctioneer.close_auction, auctioneer.wait_for_close):
        with pytest.raises(truebid.Unsolved):
            close(auction)
    assert auctioneer.close_auction(auction, fallback="greedy").fallback == "greedy"
    assert {outcome.fallback for outcome in auctioneer.list_outcomes(auction)} == {"greedy"}
    assert truebid.verify(auctioneer.download_record(auction)).ok


def test_the_client_reaches_every_route_and_every_answer_is_just_its_model(shared_server, new_database, tmp_path):
    inspector = Inspector(shared_server("sqlite"))
    with client_of(shared_server("postgresql"), inspector) as auctioneer:
        prepare_and_run_an_auction(auctioneer)
        run_a_tender(auctioneer)
    with client_of(shared_server("sqlite"), inspector) as auctioneer:
        import_a_network_and_a_sheet(auctioneer)
    with (
        Server(new_database("sqlite"), webhook_hosts="127.0.0.1", solver_seconds=0) as server,
        client_of(server, inspector) as auctioneer,
    ):
        give_up_a_search(auctioneer)
        run_a_procedure(auctioneer)
        run_a_sealed_auction(auctioneer, tmp_path)
        manage_a_webhook(auctioneer, f"{server.url}/no-receiver")
        auctioneer.check_health()
        auctioneer.check_readiness()
        assert "truebid_requests" in auctioneer.read_metrics()
    inspector.met.add("read_bid_sheet")  # which a client does on its own machine
    assert inspector.met == inspector.operations <= set(dir(truebid.Client))


def test_both_clients_have_the_same_methods():
    def methods(client):
        public = {name for name, _ in inspect.getmembers(client, inspect.isfunction) if name[0] != "_"}
        return {
            name: list(inspect.signature(getattr(client, name)).parameters) for name in public - {"close", "aclose"}
        }

    assert methods(truebid.Client) == methods(truebid.AsyncClient)


def test_heavy_answers_that_skip_their_models_are_the_same_bytes(shared_server):
    server = shared_server("sqlite")
    with client_of(server, Inspector(server)) as auctioneer:
        goods = [{"name": f"good {number}", "description": "Long. " * 1000} for number in range(50)]
        auction = auctioneer.import_auction({"title": "Large", "goods": goods, "contact": "The desk"})
        assert len(auctioneer.register_bidders(auction, (f"firm {number}" for number in range(1100))).items) == 1100
        assert sum(1 for _ in auctioneer.list_bidders(auction)) == 1100
        assert len(auctioneer.close_auction(auction).sold) == len(auctioneer.read_certificate(auction).prices) == 50
        auctioneer.erase_auction(auction)


def test_the_async_client_bids_at_once_and_waits_on_the_stream(shared_server):
    async def run(url):
        async with truebid.AsyncClient(url, TOKEN, transport=httpx.AsyncHTTPTransport()) as auctioneer:
            auction = await auctioneer.create_auction(title="At once", goods=[{"name": "A"}])
            tokens = await auctioneer.register_bidders(auction, map(str, range(10)))
            bidders = list(map(auctioneer.with_token, tokens.items))
            closing = asyncio.ensure_future(bidders[0].wait_for_event(auction, "auction.closed", timeout=60))
            await asyncio.gather(*(each.place_bid(auction, bundle=["A"], value=n) for n, each in enumerate(bidders)))
            assert not closing.done()
            assert (await auctioneer.close_auction(auction)).revenue == 8
            assert (await closing).data.auction == auction.id
            return [outcome.bidder async for outcome in auctioneer.list_outcomes(auction, won=True)]

    assert asyncio.run(run(shared_server("sqlite").url)) == ["9"]


def test_waiting_ends_with_the_auction_or_with_the_time(shared_server):
    with client_of(shared_server("sqlite")) as auctioneer, ThreadPoolExecutor() as pool:
        auction = auctioneer.create_auction(title="Waiting", goods=GOODS)
        for wait, types in ((auctioneer.wait_for_close, ()), (auctioneer.wait_for_event, ("auction.closed",))):
            with pytest.raises(TimeoutError):
                wait(auction, *types, timeout=0.2)
        assert any("if-none-match" in request.headers for request in auctioneer.requests)
        waiting = pool.submit(auctioneer.wait_for_close, auction, timeout=60)
        auctioneer.cancel_auction(auction)
        assert waiting.result().status == "cancelled"
        with pytest.raises(truebid.AuctionClosed):
            auctioneer.wait_for_event(auction, "auction.closed")
