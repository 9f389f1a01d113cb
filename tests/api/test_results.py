import csv
import io
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from python_calamine import CalamineWorkbook

from tests.client import Auction, refusal, verifies
from tests.rig import eventually
from tests.support import record_of


@pytest.mark.parametrize(
    ("disclosure", "readable"),
    [("own", []), ("summary", ["/result", "/certificate"]), ("full", ["/result", "/certificate", "/record"])],
)
def test_disclosure_says_what_a_bidder_reads(server, disclosure, readable):
    auction = Auction(server, "Winner Ltd", "Loser Ltd", disclosure=disclosure)
    auction.bid("Winner Ltd", "77.31", expect=201)
    auction.bid("Loser Ltd", 5, expect=201)
    auction.close()
    answers = {path: auction.call("GET", path, by="Loser Ltd") for path in ("/result", "/certificate", "/record")}
    assert {path: answer.status_code for path, answer in answers.items()} == {
        path: 200 if path in readable else 403 for path in answers
    }
    own = auction.call("GET", "/outcomes/me", by="Loser Ltd", expect=200)
    assert own.json()["critical_value"] == (None if disclosure == "own" else "77.31")
    assert ("77.31" in own.text) == (disclosure != "own")
    assert not any("Winner" in answer.text for answer in (own, *answers.values()))
    if disclosure == "full":
        nameless = answers["/record"].json()
        assert verifies(nameless, own.json()["receipt"])
        assert nameless["result"]["record_digest"] == auction.record()["result"]["record_digest"]


def test_a_large_auction_pages_filters_and_downloads_just_as_it_clears_offline(shared_server):
    server = shared_server("postgresql")
    chance, goods = random.Random(1), [{"name": f"g{n}", "supply": 9} for n in range(100)]
    bids = [(f"b{n}", chance.randint(1, 999), [g["name"] for g in chance.sample(goods, 2)]) for n in range(5501)]
    bids[500:1000] = [(name, 0, ["g0"]) for name, _, _ in bids[500:1000]]  # a stretch with no winner
    auction = Auction(server, goods=goods)
    auction.add(*bids, expect=201)
    documents = [{"bidder": name, "value": value, "bundle": bundle} for name, value, bundle in bids]
    expected = record_of({"title": "Test", "goods": goods, "bids": documents}, seconds=0)["outcomes"]

    def gist(outcomes):
        return [(o["bidder"], o["bundle"], o["won"], o["payment"], o["critical_value"]) for o in outcomes]

    assert gist(auction.record()["outcomes"]) == gist(auction.everything("/outcomes", limit=700)) == gist(expected)
    for won, limit in ((True, 37), (False, 500)):
        assert gist(auction.everything("/outcomes", won=won, limit=limit)) == gist(
            o for o in expected if o["won"] == won
        )
    assert auction.get("/outcomes", cursor="999999") == {"items": [], "next": None}
    assert refusal(auction.call("GET", "/outcomes?cursor=-1")) == (422, "invalid_request")
    rows = list(csv.DictReader(io.StringIO(auction.call("GET", "/outcomes.csv").content.decode("utf-8-sig"))))
    assert [row["Payment"] for row in rows] == [outcome["payment"] for outcome in expected]


def test_a_crowd_downloads_in_turn_and_a_bidder_who_stops_reading_holds_up_nobody(any_server):
    names, goods = [f"b{n}" for n in range(60)], [{"name": f"{n:0150}"} for n in range(40)]
    auction, small = (
        Auction(any_server, *names, disclosure="full", goods=goods),
        Auction(any_server, *names, disclosure="full"),
    )
    auction.add(*((f"i{n}", 1, [good["name"] for good in goods]) for n in range(2500)), expect=201)
    auction.close()
    small.close()
    with any_server.http.stream(
        "GET", f"{auction.path}/record", headers={"Authorization": f"Bearer {auction.tokens['b0']}"}
    ):
        assert refusal(auction.call("GET", "/record", by="b0")) == (429, "rate_limited")
        with ThreadPoolExecutor(60) as pool:
            assert len(set(pool.map(lambda name: small.call("GET", "/record", by=name, expect=200).text, names))) == 1
    eventually(lambda: auction.call("GET", "/record", by="b0").status_code == 200)


def test_spreadsheets_keep_a_formula_as_text(server):
    auction = Auction(server, title='"\\ Kaj\u00e5')
    auction.add(("=1+1", "0.30", ["A"]), expect=201)
    auction.close()
    assert "\r\n'=1+1,A,0.30,yes" in auction.call("GET", "/outcomes.csv", expect=200).text
    response = auction.call("GET", "/outcomes.xlsx", expect=200)
    assert response.headers["content-disposition"] == f'attachment; filename="outcomes-{auction.id}.xlsx"'
    book = CalamineWorkbook.from_filelike(io.BytesIO(response.content))
    assert book.sheet_names == ["Summary", "Outcomes", "Goods", "Certificate"]
    assert book.get_sheet_by_name("Outcomes").to_python()[1][:3] == ["=1+1", "A", 0.3]
