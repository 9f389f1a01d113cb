"""The award sheet and the list of outcomes add up to the result, and a winner's own part tells of nobody else."""

import csv
import io
import json
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import truebid
from tests.client import Auction
from tests.formats.books import parts_of, read
from tests.formats.test_table_files import sheets_of
from tests.python.transports import client_of
from tests.support import ROOT
from truebid.domain.allotments import apportion
from truebid.formats import export
from truebid.offline import clear_file

EXAMPLES = ROOT / "examples"
TENDER = (EXAMPLES / "tender.csv", "--goods", EXAMPLES / "tender-lots.csv", "--direction", "buy")


def rows_of(sheet):
    headings, *rows = sheet
    return [dict(zip(headings, row, strict=True)) for row in rows]


def total(rows, column):
    return sum(Decimal(str(row[column])) for row in rows)


def random_auction(seed):
    """A sale under the greedy, or a sale or a tender with packages, volumes and discounts."""
    rng, kind = random.Random(seed), ("greedy", "sell", "buy")[seed % 3]
    reserves = {name: rng.choice([7, 9, 13]) if kind == "buy" else rng.choice([0, 1]) for name in "ABCD"}

    def offer():
        bundle = {name: rng.randint(1, 2) for name in rng.sample("ABCD", rng.randint(1, 3))}
        volume = {} if kind == "greedy" else {"up_to": rng.randint(1, 3)}
        return {"bundle": bundle, "value": f"{sum(bundle.values()) * rng.uniform(2, 7):.2f}"} | volume

    discounts = {"discounts": [{"from": 3, "percent": "3.3"}]} if kind == "buy" else {}
    bids = [offer() if kind == "greedy" else {"offers": [offer(), offer()]} | discounts for _ in range(4)]
    goods = [{"name": name, "supply": 6, "reserve": reserve} for name, reserve in reserves.items()]
    terms = {} if kind == "greedy" else {"rule": "optimal", "direction": kind}
    return terms | {"title": "T", "goods": goods, "bids": [bid | {"bidder": f"b{n}"} for n, bid in enumerate(bids)]}


@pytest.mark.slow
@given(st.integers(0, 10**20), st.lists(st.integers(0, 10**6), min_size=1, max_size=6).filter(any))
def test_shares_add_up_and_each_is_within_a_tick_of_its_due(amount, weights):
    shares = apportion(amount, weights)
    assert sum(shares) == amount
    assert all(abs(share - Fraction(amount * w, sum(weights))) < 1 for share, w in zip(shares, weights, strict=True))


@pytest.mark.parametrize("source", [*range(9), "bandwidth.json"])
def test_every_way_of_adding_up_gives_the_result(source):
    data = (EXAMPLES / source).read_bytes() if isinstance(source, str) else json.dumps(random_auction(source))
    cleared, out = clear_file(read(data), 10), io.BytesIO()
    catalog, record = cleared.file.catalog, cleared.record()
    export.write_award_sheet(catalog, record, out)
    by_good, by_bidder = map(rows_of, list(sheets_of(out.getvalue()).values())[:2])
    value, payment, who = ("Asked", "Is paid", "Supplier") if catalog.terms.tender else ("Offered", "Pays", "Bidder")
    totals = [Decimal(record.result[name]) for name in ("welfare", "revenue")]
    paid = {each["bidder"]: Decimal(each["payment"]) for each in cleared.record().outcomes if each["won"]}
    for *rows, last in (by_good, by_bidder):
        assert [total(rows, value), total(rows, payment)] == [total([last], value), total([last], payment)] == totals
        assert {name: total([row for row in rows if row[who] == name], payment) for name in paid} == paid
    units = Counter()
    for row in by_good[:-1]:
        units[next(iter(row.values()))] += row["Units"]
    assert units == Counter(record.result["sold"])

    listed = b"".join(export.csv_chunks(catalog, cleared.record(explained=True))).decode("utf-8-sig")
    outcomes = list(csv.DictReader(io.StringIO(listed)))
    won = [row for row in outcomes if row["Won"] == "yes"]
    worth = next(name for name in ("Cost won", "Value won", "Value") if name in won[0])
    assert [total(won, worth), total(won, "Payment")] == totals and total(outcomes, "Payment") == totals[1]


def test_the_command_writes_the_award_and_each_winners_part(truebid, tmp_path):
    outputs = ("--output", tmp_path / "o.csv", "--award-sheet", tmp_path / "a.xlsx", "--winner-sheets", tmp_path / "w")
    assert truebid("clear", *TENDER, *outputs).code == 0
    rows = csv.DictReader((tmp_path / "o.csv").read_text("utf-8-sig").splitlines())
    assert total([row for row in rows if row["Won"] == "yes"], "Payment") == 102_500
    # The package's 86,000 and its payment of 88,300 are split as its ceilings are, 90 to 24.
    assert [row[:6] for row in sheets_of((tmp_path / "a.xlsx").read_bytes())["By lot"][1:]] == [
        ["Dredging", "Gannet Marine", 1, "", 67_894.74, 69_710.53],
        ["Fenders", "Gannet Marine", 1, "", 18_105.26, 18_589.47],
        ["Lighting", "Jetsam Electric", 1, 11_900, 11_900, 14_200],
        ["Total", "", 3, "", 97_900, 102_500],
    ]
    assert sorted(path.name for path in (tmp_path / "w").iterdir()) == [
        "1-Gannet-Marine.xlsx",
        "2-Jetsam-Electric.xlsx",
    ]
    assert "new or empty" in truebid("clear", *TENDER, "--winner-sheets", tmp_path / "w").err
    assert "ends in .xlsx" in truebid("clear", *TENDER, "--award-sheet", tmp_path / "a.csv").err


def test_a_winner_gets_its_own_part_and_nothing_of_the_others(shared_server):
    lots = [{"name": name, "reserve": "900"} for name in ("North", "South", "East")]
    tender = Auction(shared_server("sqlite"), "=Ann", "Bob", "Loser", direction="buy", goods=lots, disclosure="own")
    for name, cost, lot in (("=Ann", 111, "North"), ("Bob", 222, "South"), ("Loser", 333, "South")):
        tender.bid(name, cost, [lot], expect=201)
    with client_of(tender.server) as buyer:
        ann, loser = (buyer.with_token(tender.tokens[name]) for name in ("=Ann", "Loser"))
        with pytest.raises(truebid.NotClosed):
            ann.download_own_award_sheet(tender.id)
        tender.close()
        own = ann.download_own_award_sheet(tender.id)
        assert sheets_of(own) == sheets_of(buyer.download_winners_sheet(tender.id, tender.ids["=Ann"]))
        with pytest.raises(truebid.NotFound, match="won nothing"):
            loser.download_own_award_sheet(tender.id)
        with pytest.raises(truebid.Forbidden):
            ann.download_award_sheet(tender.id)
        whole = sheets_of(buyer.download_award_sheet(tender.id))
    assert sheets_of(own)["Your award"][1][:6] == ["North", "=Ann", 1, 111, 111, 900]
    text = b"".join(parts_of(own).values())
    assert not [told for told in (b"Bob", b"Loser", b"South", b"East", b">222<", b">333<", b"<f>") if told in text]
    assert whole["Not bought"][1:] == [["East", 1, 0, 1, "Nobody offered it at or below your ceiling of 900.00."]]


def test_the_workbook_has_the_bound_that_the_report_and_the_api_have(truebid, shared_server, tmp_path):
    """Any two of the three bids clash, so prices prove only 9, and a search proves that 6 is the best."""
    bids = [(name, 6, list(name)) for name in ("AB", "BC", "AC")]
    terms = {"title": "T", "goods": [{"name": name} for name in "ABC"]}
    listed = [{"bidder": name, "value": value, "bundle": bundle} for name, value, bundle in bids]
    (file := tmp_path / "a.json").write_text(json.dumps(terms | {"bids": listed}))
    assert "the best possible" in truebid("clear", file, "--output", tmp_path / "o.xlsx").out
    auction = Auction(shared_server("sqlite"), **terms)
    auction.add(*bids, expect=201)
    auction.close()
    assert auction.get("/record", proof=True)["proof"]["upper_bound"] == "6.00"
    for workbook in ((tmp_path / "o.xlsx").read_bytes(), auction.call("GET", "/outcomes.xlsx").content):
        facts = dict(sheets_of(workbook)["Certificate"])
        assert (facts["Upper bound"], facts["Efficiency"], facts["Bound by prices alone"]) == (6, 1, 9)
