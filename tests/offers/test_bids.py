"""What the terms, a bid and a file may say about offers, tenders and exclusive bids."""

import struct

import pytest

from tests.support import faults_of, file_of, record_of
from truebid.domain.catalog import Bid, OffersCatalog, catalog_of
from truebid.formats.checking import checked
from truebid.formats.parsed import Entry, ParsedFile, ReadOptions
from truebid.refusals import Refusal, remedy_of

GOODS = [{"name": "A", "reserve": "2"}, {"name": "B", "supply": 3, "reserve": "1"}]
TERMS = {"title": "Test", "rule": "optimal", "goods": GOODS}
NETWORK = {
    "nodes": [{"name": "a"}, {"name": "b"}],
    "links": [{"name": "l", "source": "a", "target": "b", "capacity": 1}],
}
A, B = {"bundle": ["A"], "value": "2"}, {"bundle": {"B": 2}, "value": "2"}


def refused(function, *arguments, **options):
    with pytest.raises(Refusal) as caught:
        function(*arguments, **options)
    return caught.value


def from_entries(entries, terms=TERMS, **options):
    listed = [Entry(row, *entry) for row, entry in enumerate(entries, 1)]
    parsed = ParsedFile("CSV", terms, listed, lambda row, _: f"row {row}")
    return checked(parsed, ReadOptions(**options), catalog_of(terms))


def groups(file):
    bids = map(file.catalog.offers, map(Bid, file.asks, file.values))
    return {name: [offer.group for offer in offers] for name, offers in zip(file.bidders, bids, strict=True)}


@pytest.mark.parametrize(
    ("terms", "place", "words"),
    [
        ({"direction": "buy", "rule": "greedy-1"}, "rule", "only rule is optimal"),
        ({"direction": "buy", "goods": [{"name": "A"}]}, "goods[0].reserve", "above 0"),
        ({"direction": "swap"}, "direction", "'sell' or 'buy'"),
        ({"rule": "auto", "max_offers": 2}, "max_offers", "optimal"),
        ({"max_offers": 10_001}, "max_offers", "10000"),
        ({"goods": [{"name": "A", "choice": True}]}, "goods[0].choice", "greedy"),
        ({"goods": None, "network": NETWORK}, "rule", "greedy-1"),
        ({"goods": None, "network": NETWORK, "rule": "auto", "direction": "buy"}, "direction", "only be sold"),
    ],
)
def test_terms_that_do_not_go_together_are_refused(terms, place, words):
    refusal = refused(catalog_of, TERMS | terms)
    assert refusal.place == place and words in refusal.reason


def test_a_new_term_is_written_only_when_it_is_set_and_a_tender_is_optimal():
    assert not catalog_of(TERMS | {"direction": "sell", "max_offers": None}).fixed_terms.keys() & {
        "direction",
        "max_offers",
    }
    terms = catalog_of(TERMS | {"rule": "auto", "direction": "buy"}).fixed_terms
    assert (terms["rule"], terms["direction"]) == ("optimal", "buy")


@pytest.mark.parametrize(
    ("terms", "bid", "code", "place"),
    [
        ({"rule": "greedy-1"}, {"offers": [A]}, "invalid_request", "offers"),
        ({}, {"offers": []}, "invalid_request", "offers"),
        ({}, {"offers": A}, "invalid_request", "offers"),
        ({}, {"offers": [A]} | A, "invalid_request", "offers"),
        ({}, {"offers": [A], "note": 1}, "invalid_request", ""),
        ({}, {"offers": [A, 7]}, "invalid_request", "offers[1]"),
        ({}, {"offers": [{"offers": [A]}]}, "invalid_request", "offers[0]"),
        ({}, {"offers": [A, {"bundle": ["A"]}]}, "invalid_request", "offers[1].value"),
        ({}, {"offers": [A | {"group": 1}]}, "invalid_request", "offers[0].group"),
        ({}, {"offers": [A | {"group": "a\nb"}]}, "invalid_request", "offers[0].group"),
        ({}, {"offers": [B, A | {"bundle": ["C"]}]}, "unknown_good", "offers[1].bundle"),
        ({}, {"offers": [B | {"bundle": {"B": 4}}]}, "exceeds_supply", "offers[0].bundle.B"),
        ({}, {"offers": [A | {"value": "1.99"}]}, "below_reserve", "offers[0].value"),
        ({}, {"offers": [A] * 10_001}, "bundle_too_large", "offers"),
        ({"max_offers": 1}, {"offers": [A, B]}, "bundle_too_large", "offers"),
        (
            {"max_bundle_size": 1},
            {"offers": [{"bundle": ["A", "B"], "value": 9}]},
            "bundle_too_large",
            "offers[0].bundle",
        ),
        ({"direction": "buy"}, A | {"value": "2.01"}, "above_reserve", "value"),
        ({"direction": "buy"}, {"offers": [A, B | {"value": "2.01"}]}, "above_reserve", "offers[1].value"),
        (
            {"direction": "buy", "goods": [{"name": "A", "supply": 10**9, "reserve": 10**13}]},
            {"bundle": {"A": 1001}, "value": 1},
            "bundle_too_large",
            "bundle",
        ),
    ],
)
def test_a_faulty_bid_is_refused_at_its_place(terms, bid, code, place):
    refusal = refused(catalog_of(TERMS | terms).check, bid)
    assert (refusal.code, refusal.place) == (code, place)
    assert "rule" not in terms or "optimal" in refusal.reason


def test_a_bid_comes_back_in_its_own_form_and_one_bundle_is_packed_as_ever():
    catalog = catalog_of(TERMS)
    assert catalog.check(B) == (struct.pack("<2i", 1, 2), 200) and catalog.offers_in(catalog.check(B).ask) == 1
    bid = catalog.check({"offers": [A | {"group": "Kaj på Öland"}, B | {"group": "Kaj på Öland"}, B]})
    document = catalog.document(bid)
    assert document["offers"][1:] == [
        {"bundle": {"B": 2}, "value": "2.00", "group": group} for group in ("Kaj på Öland", None)
    ]
    assert catalog.check(document) == bid and catalog.offers_in(bid.ask) == 3
    assert catalog.in_words(document) == "either [A] at 2.00 or [2 x B] at 2.00, and [2 x B] at 2.00"


def test_a_bidders_entries_are_its_offers_and_the_notes_say_what_was_assumed():
    entries = [("x", A), ("y", A), ("x", B)]
    file = from_entries(entries)
    assert groups(file) == {"x": [None, None], "y": [None]}
    assert "may win together" in file.notes[0] and remedy_of(file.notes[0]).option == "exclusive"
    file = from_entries(entries, exclusive=True)
    assert (
        groups(file) == {"x": ["exclusive"] * 2, "y": [None]} and "At most one" in file.notes[0] and not file.warnings
    )
    file = from_entries([("x", A, "g"), ("x", B), ("x", B, "g")])
    assert groups(file) == {"x": ["g", None, "g"]} and "in the same group" in file.notes[0]


@pytest.mark.parametrize("other", ["berth", "Ber th", "\uff22erth"])
def test_one_bidders_groups_that_look_alike_are_warned_of(other):
    file = from_entries([("x", A, "Berth"), ("x", B, other)])
    (warning,) = file.warnings
    assert groups(file) == {"x": ["Berth", other]} and f'"Berth" and "{other}" of "x" look alike' in warning
    assert not from_entries([("x", A, "Berth"), ("x", B, "Crane"), ("y", B, other)]).warnings


@pytest.mark.parametrize("rule", ["optimal", "greedy-1"])
def test_leaving_out_what_is_invalid_never_keeps_half_of_a_bid(rule):
    entries = [("x", A), ("y", A, "g"), ("x", B | {"value": "?"}), *[("y", B, "g")] * (rule == "optimal")]
    file = from_entries(entries, TERMS | {"rule": rule}, skip_invalid=True)
    assert groups(file) == {"y": ["g", "g"] if rule == "optimal" else [None]}
    assert [fault.place for fault in file.skipped] == ['row 3 ("x")', 'row 1 ("x")']


def test_a_file_is_held_to_the_limits_on_offers(monkeypatch):
    entries = [("x", A), ("y", A), ("x", B)]
    refusal = refused(from_entries, entries, TERMS | {"max_offers": 1})
    assert (refusal.code, refusal.place) == ("bundle_too_large", "row 1; row 3")
    assert from_entries(entries, TERMS | {"max_offers": 1}, skip_invalid=True).bidders == ["y"]
    monkeypatch.setattr(OffersCatalog, "max_offers", 200)
    full = [(f"b{number}", {"offers": [A] * 10}) for number in range(20)]
    assert len(from_entries(full).bidders) == 20
    assert "100,000 offers" in refused(from_entries, [*full, ("x", A)]).reason


def test_groups_under_a_greedy_rule_point_to_optimal():
    refusal = refused(from_entries, [("x", A, "g"), ("x", B, "g")], TERMS | {"rule": "greedy-1"})
    assert (refusal.code, refusal.remedy[1:]) == ("duplicate_bidder", ("rule", "optimal"))


def test_exclusive_bids_under_a_greedy_rule_change_nothing_for_anybody_else():
    auction = TERMS | {"rule": "greedy-1", "max_bundle_size": 1, "bids": [{"bidder": "x"} | each for each in (A, B)]}
    catalog = file_of(auction, exclusive=True).catalog
    assert catalog.terms.max_bundle_size == 1 and [good.name for good in catalog.for_sale] == ["A", "B"]
    assert refused(catalog.check, {"bundle": ["choice 1"], "value": 9}).code == "unknown_good"
    for choices in (False, True):
        assert refused(catalog.check, {"bundle": ["A", "B"], "value": 9}, choices).code == "bundle_too_large"
    record = record_of(auction, exclusive=True)
    assert record["result"]["winners"] == 1 and not faults_of(record)
