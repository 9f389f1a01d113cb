"""Auction JSON, CATS and SNDlib."""

import json
import re
import tracemalloc

import pytest

from tests.formats.books import bids, bids_of, read, refusal, selling
from tests.formats.samples import CATS, SNDLIB
from tests.support import DATA, EXPECTED, needs_data
from truebid.domain.catalog import Bid
from truebid.domain.terms import has_only_first_terms

BID = {"bidder": "x", "bundle": ["A"], "value": "1.10"}
AUCTION = {"title": "T", "goods": [{"name": "A"}], "bids": [BID]}


def public(*folders):
    return [f"{folder}/{path.name}" for folder in folders for path in sorted((DATA / folder).glob("*"))]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_auction_file_is_read_in_any_unicode(encoding):
    assert bids(json.dumps(AUCTION).encode(encoding)) == [("x", {"A": 1}, "1.10")]


def test_bids_alone_serve_for_an_existing_auction_whose_terms_stand():
    assert read(json.dumps({"bids": [BID]}), selling("A")).warnings == []
    assert "terms differ" in read(json.dumps(AUCTION), selling("A")).warnings[0]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([], "An auction file is a JSON object"),
        (AUCTION | {"bids": {}}, "bids: Give the bids as a list"),
        (AUCTION | {"bids": [BID, 3]}, "bids[1]: Give each bid as a JSON object"),
        (AUCTION | {"bids": [BID | {"value": -1}]}, "bids[0].value: An amount cannot be negative"),
        (AUCTION | {"bids": [BID, BID]}, "bids[0]; bids[1]"),
        (AUCTION | {"bidz": []}, "bidz: There is no such field"),
        ({"format": "truebid-record/1", "outcomes": []}, "truebid verify"),
    ],
)
def test_a_fault_in_an_auction_file_is_placed(document, message):
    assert message in str(refusal(json.dumps(document)))


def test_a_comment_before_json_is_refused_as_json():
    assert "line 1, column 1: This is not valid JSON" in str(refusal("// mine\n" + json.dumps(AUCTION)))


def test_an_option_for_another_format_is_not_ignored_silently():
    assert read(CATS, capacity="5").warnings[-1] == "A capacity has no effect on a file in CATS."


def test_cats_goods_are_numbered_and_dummies_are_ordinary_goods():
    file = read(CATS)
    assert bids_of(file) == [
        ("0", {"0": 1, "2": 1}, "10.125"),
        ("1", {"1": 1, "2": 1}, "7.000"),
        ("2", {"0": 1, "1": 1}, "4.000"),
    ]
    assert len(file.warnings) == 1 and "dummy goods" in file.warnings[0]


@pytest.mark.parametrize("line", ["1 7 1", "1 7 #", "1 seven 1 #", "1 -7 1 #", "1 7 one #", "1 7 3 #", "1 7 1 1 #"])
def test_a_broken_cats_line_gives_its_number(line):
    assert refusal(CATS.replace("1\t7\t1\t2\t#", line)).place == "line 7"


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("name", public("cats", "cats-public"))
def test_every_public_cats_file_reads_with_the_right_warnings(name):
    text = (DATA / name).read_text()
    header = re.search(r"^goods (\d+)\s+bids (\d+)|^(\d+) (\d+) #", text, re.MULTILINE)
    goods, declared = (int(count) for count in header.groups() if count)
    lines = [line.split() for line in text[header.end() :].splitlines() if re.match(r"\d.*#", line)]
    file = read((DATA / name).read_bytes())
    assert (file.format, file.bidders) == ("CATS", [line[0] for line in lines])
    warned = ["declares" in warning for warning in file.warnings]
    uses_dummies = any(int(good) >= goods for line in lines for good in line[2:-1])
    assert warned == [True] * (declared != len(lines)) + [False] * uses_dummies
    assert name not in EXPECTED or file.catalog.terms.decimals == EXPECTED[name]["decimals"]


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("name", public("multi-unit"))
def test_every_public_multi_unit_file_reads_without_warnings(name):
    file = read((DATA / name).read_bytes())
    assert (len(file.bidders), file.warnings) == (EXPECTED[name]["bids"], [])


def test_sndlib_amounts_are_scaled_and_demands_that_never_fit_are_listed():
    file = read(SNDLIB)
    assert [link.capacity for link in file.catalog.terms.network.links] == [100, 50]
    assert bids_of(file) == [("near", ("a", "b", 25), "2.50"), ("far", ("a", "c", 40), "4.00")]
    assert [(fault.code, fault.place) for fault in file.skipped] == [("no_route", 'line 14 ("wide")')]
    assert any("units of 0.1" in note for note in file.notes)
    assert read(SNDLIB, capacity="6").bidders == ["near", "far", "wide"]


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("( b c )", "( b )", "line 9"),
        ("( b c )", "( b z )", "line 9"),
        ("( 2.00 1.00 5.00 2.00 )", "( )", "line 9"),
        ("1 4.00", "1 four", "line 13"),
        ("far ( a c )", "far ( a z )", "line 13"),
        ("6.00 UNLIMITED\n)", "6.00 UNLIMITED", "line 11"),
    ],
)
def test_a_broken_sndlib_line_gives_its_number(old, new, place):
    assert refusal(SNDLIB.replace(old, new)).place == place


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("name", public("sndlib"))
def test_every_public_sndlib_file_reads_and_accounts_for_each_demand(name):
    demands = re.findall(r"^\s*\S+ \( \S+ \S+ \) \S+ (\S+) UNLIMITED", (DATA / name).read_text(), re.MULTILINE)
    file = read((DATA / name).read_bytes())
    assert (file.format, file.warnings) == ("SNDlib", [])
    assert len(file.bidders) + len(file.skipped) == sum(float(demand) > 0 for demand in demands) > 0
    assert any("value is its demand" in note for note in file.notes)


def test_under_optimal_bids_that_share_a_dummy_good_are_one_bidders_group():
    file = read(CATS, terms={"rule": "optimal"})
    first = file.catalog.document(Bid(file.asks[0], file.values[0]))
    assert (file.bidders, file.warnings, len(file.catalog.resources)) == (["0", "2"], [], 2)
    assert [(offer["bundle"], offer["group"]) for offer in first["offers"]] == [({"0": 1}, "2"), ({"1": 1}, "2")]


def test_dummy_goods_that_meet_in_one_bid_stay_goods():
    file = read("goods 2\nbids 2\ndummy 2\n0 5 0 2 3 #\n1 4 1 2 #\n", terms={"rule": "optimal"})
    assert bids_of(file) == [("0", {"0": 1, "2": 1, "3": 1}, "5.00"), ("1", {"1": 1, "2": 1}, "4.00")]


@pytest.mark.parametrize(
    ("text", "goods"), [("3 2\n10.5 0 1\n8.25 1 2\n", "012"), ("3 2\n10.5 1 2\n8.25 2 3\n", "123")]
)
def test_the_plain_benchmark_form_counts_its_goods_from_0_or_from_1(text, goods):
    a, b, c = goods
    assert bids(text) == [("0", {a: 1, b: 1}, "10.50"), ("1", {b: 1, c: 1}, "8.25")]
    assert "the bids name 0 to 3" in str(refusal("3 2\n10.5 0 1\n8.25 2 3\n"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("goods 1\nbids 1\n" + "x\n" * 300_000, "line 3: A bid's line"),
        ('{"title":"t","goods":[{"name":"A"}],"bids":[' + "0," * 300_000 + "0]}", "limit of 300,000 bids"),
        (json.dumps(AUCTION | {f"x{number}": 0 for number in range(100_000)}), "x0: There is no such field"),
        (json.dumps(AUCTION | {"goods": [{"name": "A", "a": 0, "b": 0}] * 50_000}), "goods[0].a: There is no such"),
    ],
    ids=["bad lines", "zeros", "unknown terms", "unknown fields of goods"],
)
def test_a_flood_of_faults_takes_little_more_memory_than_its_file(monkeypatch, data, message):
    monkeypatch.setattr("truebid.formats.auction_json.MAX_BIDS", 300_000)
    tracemalloc.start()
    try:
        refused, (_, peak) = refusal(data), tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert message in str(refused) and len(refused.each()) <= 20 and peak < 20 * len(data) + 2**23


@pytest.mark.slow
@needs_data
def test_sndlib_coordinates_are_kept_apart_from_the_terms():
    file = read((DATA / "sndlib" / "germany50.txt").read_bytes())
    assert file.coordinates["Aachen"] == (6.04, 50.76) and has_only_first_terms(file.catalog.fixed_terms)
