"""Bids with volumes, limits, discounts and tags."""

import json

import pytest

from truebid.domain.award_words import conditions_in_words, rules_in_words
from truebid.domain.catalog import catalog_of
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import read_file
from truebid.refusals import Refusal

GOODS = [{"name": "A", "supply": 100, "reserve": "20"}, {"name": "B", "supply": 50, "reserve": "20"}]
TENDER = {"title": "Loads", "direction": "buy", "goods": GOODS}
A = {"bundle": ["A"], "value": "10"}


def test_a_bid_comes_back_in_its_normal_form_and_that_is_the_same_bid():
    catalog = catalog_of(TENDER)
    bid = catalog.check(
        {
            "offers": [A, {"bundle": ["B", "A"], "value": 30, "at_least": 30, "up_to": 80}],
            "limits": [{"at_most": 90}, {"at_most": 0, "goods": ["B", "A"]}],
            "discounts": [{"from": 50, "percent": "3.50", "goods": None}],
        }
    )
    tagged = catalog.with_tags(bid, ["new"])
    assert catalog.document(tagged) == {
        "offers": [
            {"bundle": {"A": 1}, "value": "10.00", "group": None},
            {"bundle": {"A": 1, "B": 1}, "value": "30.00", "group": None, "up_to": 80, "at_least": 30},
        ],
        "limits": [{"at_most": 90}, {"goods": ["A", "B"], "at_most": 0}],
        "discounts": [{"from": 50, "percent": "3.5"}],
        "tags": ["new"],
    }
    assert catalog.check(catalog.document(tagged), tags=True) == tagged


def test_a_bid_of_one_offer_keeps_its_form_and_one_with_nothing_new_its_packing():
    catalog = catalog_of(TENDER)
    assert catalog.document(catalog.check(A | {"up_to": 7})) == {"bundle": {"A": 1}, "value": "10.00", "up_to": 7}
    assert catalog.check(A | {"limits": [], "up_to": None}).ask == b"\0\0\0\0\1\0\0\0"


@pytest.mark.parametrize(
    ("terms", "bid", "code", "place"),
    [
        ({}, {"offers": [A | {"up_to": 5, "at_least": 6}]}, "invalid_request", "offers[0].at_least"),
        ({}, A | {"at_least": 2}, "invalid_request", "at_least"),
        ({}, A | {"up_to": 0}, "invalid_request", "up_to"),
        ({}, A | {"up_to": True}, "invalid_request", "up_to"),
        ({}, A | {"up_to": 200, "at_least": 101}, "exceeds_supply", "at_least"),
        ({"max_quantity": 5}, A | {"up_to": 6}, "bundle_too_large", "up_to"),
        ({}, A | {"limits": {"at_most": 1}}, "invalid_request", "limits"),
        ({}, A | {"limits": [{}]}, "invalid_request", "limits[0].at_most"),
        ({}, A | {"limits": [{"at_most": -1}]}, "invalid_request", "limits[0].at_most"),
        ({}, A | {"limits": [{"at_most": 1, "goods": ["A", "C"]}]}, "unknown_good", "limits[0].goods[1]"),
        ({}, A | {"limits": [{"at_most": 1, "goods": ["A", "A"]}]}, "invalid_request", "limits[0].goods[1]"),
        ({}, A | {"limits": [{"at_most": 1, "goods": []}]}, "invalid_request", "limits[0].goods"),
        ({}, A | {"discounts": [{"from": 0, "percent": 1}]}, "invalid_request", "discounts[0].from"),
        ({}, A | {"discounts": [{"from": 1, "percent": "100"}]}, "invalid_request", "discounts[0].percent"),
        ({}, A | {"discounts": [{"from": 1, "percent": "2%"}]}, "invalid_request", "discounts[0].percent"),
        ({}, A | {"discounts": [{"from": 1, "percent": 1}] * 21}, "too_large", "discounts"),
        (
            {"direction": "sell", "rule": "optimal"},
            {"bundle": ["A"], "value": 20, "discounts": [{"from": 1, "percent": 1}]},
            "invalid_request",
            "discounts",
        ),
        ({}, A | {"tags": ["new"]}, "invalid_request", "tags"),
    ],
)
def test_a_bid_that_makes_no_sense_is_refused_at_its_place(terms, bid, code, place):
    with pytest.raises(Refusal) as refused:
        catalog_of(TENDER | terms).check(bid)
    assert (refused.value.code, refused.value.place) == (code, place)


@pytest.mark.parametrize("field", ["up_to", "at_least", "limits", "discounts", "tags"])
def test_the_greedy_refuses_each_new_field_and_names_optimal(field):
    with pytest.raises(Refusal, match=f"{field}: .* optimal"):
        catalog_of({"title": "T", "goods": [{"name": "A"}]}).check(A | {field: 1}, tags=True)


def test_with_cover_only_a_ceiling_that_was_given_limits_a_price():
    goods = [{"name": "A"}, {"name": "B", "reserve": "5"}]
    catalog = catalog_of(TENDER | {"goods": goods, "payments": "bid", "award_rules": {"cover": True}})
    assert catalog.check({"bundle": ["A", "B"], "value": "900"}).value == 90_000
    with pytest.raises(Refusal, match="ceiling"):
        catalog.check({"bundle": ["B"], "value": "6"})


def test_a_file_joins_the_conditions_of_one_bidders_entries_and_warns_of_a_tag_that_nobody_has():
    bids = [A | {"bidder": "x", "tags": ["old"], "limits": [{"at_most": 9}]}, A | {"bidder": "x", "tags": ["old"]}]
    rules = {"caps": [{"tag": "new", "at_most": 1}]}
    file = read_file(json.dumps(TENDER | {"award_rules": rules, "bids": bids}).encode(), ReadOptions())
    bid = file.catalog.describe(file.asks[0])
    assert (len(bid["offers"]), bid["limits"], bid["tags"]) == (2, [{"at_most": 9}], ["old"])
    assert file.warnings == ['An award rule names the tag "new", which no bid has.']


def test_rules_and_conditions_read_as_sentences():
    rules = {
        "max_winners": 6,
        "caps": [{"at_most": 3000}, {"tag": "new", "together": True, "goods": ["A", "B"], "at_most": 25}],
        "handicaps": [{"tag": "new", "goods": ["A"], "per_unit": "15"}],
    }
    terms = catalog_of(TENDER | {"currency": "EUR", "award_rules": rules}).terms
    assert dict(rules_in_words(terms)) == {
        "max_winners": "At most 6 suppliers win.",
        "caps[0]": "No supplier gets more than 3,000 units.",
        "caps[1]": 'Suppliers tagged "new" get at most 25 units of A and B between them.',
        "handicaps[0]": 'Each unit of A from a supplier tagged "new" counts as 15.00 EUR dearer when the winners are '
        "chosen. Nobody pays that.",
    }
    bid = {"limits": [{"at_most": 1, "goods": ["B"]}], "discounts": [{"from": 150, "percent": "2"}]}
    assert conditions_in_words(terms, bid) == ["At most 1 unit of B.", "2% off from 150 units in all."]
    assert terms.award_rules.without("caps[0]")["caps"] == rules["caps"][1:]
