"""What the auctioneer's forms make of what is typed. No server or browser is needed."""

import pytest

from tests.domain.test_terms import EVERY_TERM
from truebid.console import forms, terms_form
from truebid.console.invitees import read_invitees
from truebid.domain.catalog import catalog_of
from truebid.refusals import Refusal

LANES = [{"name": "North", "supply": 101, "reserve": "9"}, {"name": "South; East", "supply": 50, "reserve": "9"}]


def network(*links):
    nodes = dict.fromkeys(end for _, *ends in links for end in ends)
    return {
        "nodes": [{"name": name, "capacity": 5} for name in nodes],
        "links": [{"name": name, "source": source, "target": target, "capacity": 1} for name, source, target in links],
    }


def stored_terms(terms):
    return catalog_of({"title": "T"} | terms).fixed_terms


def edited(stored, changes=None, kind=None):
    """The terms after their form is saved with these changes. A refusal's place is the form's field."""
    typed = forms.trimmed(terms_form.typed_from(stored, 0) | (changes or {}))
    parsed = terms_form.terms_from(typed, kind or terms_form.kind_of(stored), stored)
    try:
        return catalog_of(parsed.document).fixed_terms
    except Refusal as refusal:
        raise refusal.at(parsed.field_of(refusal.place)) from None


@pytest.mark.parametrize(
    "terms",
    [
        EVERY_TERM,
        {"direction": "buy", "payments": "bid", "award_rules": {"cover": True}, "goods": [{"name": "A"}]},
        {"award_rules": {"caps": [{"at_most": n} for n in range(101)]}, "goods": [{"name": "A"}]},
        {"rule": "reference-price", "goods": [{"name": name, "reference_price": 1} for name in ("A", "a")]},
        {"network": network(("Oslo-oslo", "Oslo", "oslo"), ("Oslo-oslo (7)", "Oslo", "oslo"))},
        {"decimals": 3, "goods": [{"name": name, "reserve": name} for name in ("1", "1.234", "1.23", "1234.567")]},
        {"rule": "greedy-3", "max_quantity": 2, "goods": [{"name": "A", "description": "Two\nlines", "supply": 4}]},
        {"rule": "greedy-1", "max_bundle_size": 1, "goods": [{"name": "A"}, {"name": "B"}]},
        {"rule": "reference-price", "decimals": 0, "goods": [{"name": "A", "reference_price": 1000}]},
        {"direction": "buy", "max_offers": 3, "currency": "EUR", "goods": [{"name": "A", "reserve": 9}]},
        {"rule": "optimal", "max_offers": 3, "goods": [{"name": "A"}]},
        {"goods": [{"name": "A"}, {"name": "choice 1", "choice": True}]},
        {
            "network": {
                "directed": True,
                "nodes": [{"name": "z"}, {"name": "b", "capacity": 2}, {"name": "a", "capacity": 3}],
                "links": [{"name": "L", "source": "a", "target": "b"}],
            }
        },
    ],
)
def test_saving_the_form_of_a_draft_untouched_changes_no_term(terms):
    stored = stored_terms(terms)
    assert edited(stored) == stored


@pytest.mark.parametrize("text", ["1000", "1,000", "1.000", "1 000", "1'000"])
def test_a_count_may_have_a_thousands_separator(text):
    assert forms.whole(text) == 1000


@pytest.mark.parametrize("text", ["1,5", "1.00", "-1,000", "€1,000", "1e3", "", "9" * 19])
def test_what_is_no_count_is_left_to_be_refused(text):
    assert forms.whole(text) == text


@pytest.mark.parametrize("money", [{"decimals": "0"}, {"currency": "JPY", "decimals": ""}])
@pytest.mark.parametrize("text", ["15,000", "15.000"])
def test_where_amounts_have_no_decimals_a_mark_sets_off_thousands(money, text):
    sale = stored_terms({"goods": [{"name": "A"}]})
    assert edited(sale, money | {"reserve-0": text})["goods"][0]["reserve"] == "15000"
    with pytest.raises(Refusal, match="15 or 15000"):
        edited(sale, {"reserve-0": text})


def test_a_link_named_by_its_ends_follows_them_and_a_place_has_one_spelling():
    stored = stored_terms({"network": network(("Oslo-Rome", "Oslo", "Rome"), ("Cable", "Oslo", "Bern"))})
    changes = {"target-0": "Bern", "source-0": "OSLO", "source-2": "oslo", "target-2": "bern", "capacity-2": "1,000"}
    now = edited(stored, changes)["network"]
    assert now["nodes"] == [{"name": "OSLO", "capacity": 5}, {"name": "Bern", "capacity": 5}]
    assert [link["name"] for link in now["links"]] == ["OSLO-Bern", "Cable", "OSLO-Bern (2)"]


def test_a_sale_becomes_a_tender_and_back():
    tender = edited(stored_terms({"goods": LANES}), kind="tender")
    assert (tender["direction"], tender["rule"]) == ("buy", "optimal")
    assert edited(tender, {"rule": "auto", "payments": "bid", "max_winners": "1"}, "goods") == stored_terms(
        {"goods": LANES}
    )


def test_price_per_unit_gives_every_good_the_same_reference_price_and_leaves_none_behind():
    sale = stored_terms({"goods": [{"name": f"lot {n}", "supply": 50} for n in range(terms_form.ROWS_EDITED + 1)]})
    per_unit = edited(sale, {"rule": "per-unit"})
    assert per_unit["rule"] == "reference-price" and {good["reference_price"] for good in per_unit["goods"]} == {"1.00"}
    assert edited(per_unit, {"rule": "auto"}) == sale


@pytest.mark.parametrize(
    ("at_most", "goods", "units"),
    [
        ("30%", "", 45),
        ("33,4 %", "north", 33),
        ("100%", "South; East\r\nNorth", 151),
        ("1,200", "", 1200),
        ("0", "", 0),
    ],
)
def test_a_cap_that_is_typed_as_a_share_is_stored_as_units(at_most, goods, units):
    tender = stored_terms({"direction": "buy", "goods": LANES})
    (cap,) = edited(tender, {"caps_at_most-0": at_most, "caps_goods-0": goods})["award_rules"]["caps"]
    assert cap["at_most"] == units


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"max_winners": "0"}, "max_winners"),
        ({"caps_at_most-0": "101%"}, "caps_at_most-0"),
        ({"caps_at_most-0": "0.1%"}, "caps_at_most-0"),
        ({"caps_at_most-0": "", "caps_tag-0": "new"}, "caps_at_most-0"),
        ({"caps_at_most-0": "", "caps_at_most-1": "5%", "caps_goods-1": "West"}, "caps_goods-1"),
        ({"handicaps_per_unit-0": "0"}, "handicaps_per_unit-0"),
        ({"handicaps_per_unit-0": "5", "handicaps_tag-0": "x" * 201}, "handicaps_tag-0"),
        ({"cover": "true", "reserve-0": ""}, "reserve-0"),
        ({"name-2": "NORTH", "reserve-2": "1"}, "name-2"),
    ],
)
def test_what_makes_no_sense_is_refused_at_its_field(changes, field):
    with pytest.raises(Refusal) as refused:
        edited(stored_terms({"direction": "buy", "goods": LANES}), changes)
    assert refused.value.place == field


@pytest.mark.parametrize(
    "line",
    [
        "Acme, Ltd bids@acme.example",
        "Acme, Ltd, bids@acme.example;",
        "Acme, Ltd\tbids@acme.example",
        "Acme, Ltd (bids@acme.example)",
        "Acme, Ltd - bids@acme.example.",
        '"Acme, Ltd" <mailto:bids@acme.example>',
        "bids@acme.example\tAcme, Ltd",
    ],
)
def test_an_address_is_told_from_its_name(line):
    assert read_invitees(f"{line}\n\nCare@Home AB") == [("Acme, Ltd", "bids@acme.example"), ("Care@Home AB", None)]


@pytest.mark.parametrize("line", ["bids@acme.example", "A <a@a.example>; B <b@b.example>", "A a@a.example Oslo"])
def test_no_address_is_taken_as_part_of_a_name(line):
    with pytest.raises(Refusal, match="address"):
        read_invitees(line)
