"""The terms are defined once, and nothing that passes them on drops one."""

import pytest

from truebid import documents
from truebid.domain.catalog import catalog_of
from truebid.domain.terms import NOT_COPIED, Terms, for_copy, overridden, validated
from truebid.inputs import upload_of
from truebid.refusals import Refusal
from truebid.web.uploads import AuctionOptions

GOODS = [{"name": "A", "supply": 5, "reserve": "9.000", "reference_price": "2.000", "description": "The first"}]
SAMPLES = {
    "title": "Loads",
    "currency": "EUR",
    "decimals": 3,
    "rule": "optimal",
    "max_bundle_size": 4,
    "max_quantity": 5,
    "disclosure": "full",
    "description": "Net 30",
    "seller": "Harbour Mill",
    "contact": "buying@mill.example",
    "direction": "buy",
    "max_offers": 7,
    "time_zone": "Europe/Oslo",
    "admission": "application",
    "documents": [{"name": "specification.pdf", "size": 1, "sha256": "0" * 64}],
    "payments": "bid",
    "sealing": {
        "quorum": 1,
        "keyholders": [
            {
                "name": "Notary",
                "key": "8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a",
                "signing_key": "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a",
            }
        ],
    },
    "award_rules": {
        "max_winners": 2,
        "caps": [{"tag": "new", "goods": ["A"], "together": True, "at_most": 3}],
        "handicaps": [{"tag": "new", "per_unit": "1.500"}],
        "cover": True,
    },
}
"""A value for each term that is not its default. A term of plain text needs no entry."""

FIXED = [name for name in Terms.model_fields if name not in ("goods", "network", "opens_at", "closes_at")]
EVERY_TERM = {name: SAMPLES.get(name, "some text") for name in FIXED} | {"goods": GOODS}


def test_every_term_is_stored_and_has_a_field_in_the_documents():
    stored = catalog_of(EVERY_TERM).fixed_terms
    document = documents.FixedTerms.model_validate(stored)
    assert stored == EVERY_TERM == document.to_dict() and not document.model_extra


def test_every_term_is_an_option_of_an_import():
    query = upload_of(b"", None, {name: EVERY_TERM[name] for name in FIXED}).query
    assert validated(AuctionOptions, query).read_options().terms | {"goods": GOODS} == EVERY_TERM


def test_a_copy_has_every_term_that_is_not_marked():
    dropped = EVERY_TERM.keys() - for_copy(EVERY_TERM).keys()
    assert dropped == {name for name in FIXED if NOT_COPIED in Terms.model_fields[name].metadata}


def test_the_options_for_single_award_rules_keep_the_other_rules():
    terms = {"title": "T", "award_rules": {"max_winners": 3, "caps": [{"at_most": 1}]}}
    rules = overridden(terms, {"max_winners": 1, "cover": True})["award_rules"]
    assert rules == {"max_winners": 1, "caps": [{"at_most": 1}], "cover": True}


def test_defaults_and_empty_rules_are_not_written():
    plain = {"title": "T", "goods": [{"name": "A"}]}
    spelt_out = plain | {"payments": "vcg", "award_rules": {"caps": [], "cover": False}, "time_zone": None}
    assert catalog_of(spelt_out).fixed_terms == catalog_of(plain).fixed_terms


@pytest.mark.parametrize("terms", [{"payments": "core"}, {"award_rules": {"max_winners": 1}}])
def test_the_new_terms_choose_the_rule_optimal_and_a_greedy_rule_names_it(terms):
    terms = terms | {"title": "T", "goods": [{"name": "A"}]}
    assert catalog_of(terms).terms.rule == "optimal"
    with pytest.raises(Refusal, match="optimal"):
        catalog_of(terms | {"rule": "greedy-1"})


@pytest.mark.parametrize(
    ("terms", "place"),
    [
        ({"time_zone": "../etc/passwd"}, "time_zone"),
        ({"payments": "first-price"}, "payments"),
        ({"award_rules": {"max_winners": 0}}, "award_rules.max_winners"),
        ({"award_rules": {"min_winners": 2}}, "award_rules.min_winners"),
        ({"award_rules": {"caps": [{"at_most": -1}]}}, "award_rules.caps[0].at_most"),
        ({"award_rules": {"caps": [{"at_most": 1, "goods": ["A", "B"]}]}}, "award_rules.caps[0].goods[1]"),
        ({"award_rules": {"caps": [{"at_most": 1, "goods": ["A", "A"]}]}}, "award_rules.caps[0].goods[1]"),
        ({"award_rules": {"caps": [{"at_most": 1, "goods": []}]}}, "award_rules.caps[0].goods"),
        ({"award_rules": {"handicaps": [{"per_unit": "0"}]}}, "award_rules.handicaps[0].per_unit"),
        ({"award_rules": {"handicaps": [{"per_unit": "0.001"}]}}, "award_rules.handicaps[0].per_unit"),
        ({"award_rules": {"cover": True}, "payments": "bid"}, "award_rules.cover"),
        ({"award_rules": {"cover": True}, "direction": "buy"}, "award_rules.cover"),
        ({"payments": "bid", "direction": "buy", "goods": [{"name": "A"}]}, "goods[0].reserve"),
    ],
)
def test_a_term_that_makes_no_sense_is_refused_at_its_place(terms, place):
    with pytest.raises(Refusal) as refused:
        catalog_of({"title": "T", "goods": [{"name": "A", "reserve": "5"}]} | terms)
    assert refused.value.place == place


@pytest.mark.parametrize("direction", ["sell", "buy"])
@pytest.mark.parametrize(("payments", "truthful"), [("vcg", True), ("core", False), ("bid", False)])
def test_only_a_truthful_rule_tells_bidders_that_the_truth_is_best(direction, payments, truthful):
    terms = {"title": "T", "rule": "optimal", "direction": direction, "payments": payments}
    promise = catalog_of(terms | {"goods": [{"name": "A", "reserve": "1"}]}).terms.promise
    assert promise.truthful == ("do best" in promise.for_bidder) == ("does best" in promise.for_auctioneer) == truthful
