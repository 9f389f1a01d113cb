"""Terms, and the one place where a bid is validated."""

import pytest

from truebid.domain.catalog import catalog_of
from truebid.limits import MAX_NODES
from truebid.refusals import Refusal

A, B, C = {"name": "A", "supply": 5, "reserve": "1"}, {"name": "B", "supply": 2}, {"name": "é"}
GOODS = {"title": "T", "goods": [A, B, C], "max_bundle_size": 2, "max_quantity": 3}
NODES = [{"name": "a"}, {"name": "b"}, {"name": "c", "capacity": 4}]
AB = {"name": "ab", "source": "a", "target": "b", "capacity": 9}
BC = {"name": "bc", "source": "b", "target": "c", "capacity": 9}


def network(**changes):
    return {"title": "T", "network": {"directed": True, "reserve": "2", "nodes": NODES, "links": [AB, BC]} | changes}


def fault_of(action, argument):
    with pytest.raises(Refusal) as raised:
        action(argument)
    return raised.value.code, raised.value.place


def test_terms_are_put_in_normal_form_which_reads_back_unchanged():
    terms = catalog_of({"title": "T", "goods": [{"name": "A"}]}).fixed_terms
    assert terms["goods"] == [{"name": "A", "supply": 1, "reserve": "0.00", "reference_price": None}]
    assert terms["rule"] != "auto"
    assert catalog_of(terms).fixed_terms == terms


@pytest.mark.parametrize(
    ("terms", "place"),
    [
        ([], ""),
        ({"title": "T"}, ""),
        (GOODS | network(), ""),
        ({"goods": [A]}, "title"),
        (GOODS | {"colour": 1}, "colour"),
        (GOODS | {"decimals": 10}, "decimals"),
        (GOODS | {"rule": "best"}, "rule"),
        (GOODS | {"closes_at": "soon"}, "closes_at"),
        (GOODS | {"goods": []}, "goods"),
        (GOODS | {"goods": [A, A]}, "goods[1].name"),
        (GOODS | {"goods": [A | {"supply": 0}]}, "goods[0].supply"),
        (GOODS | {"goods": [A | {"reference_price": "0"}]}, "goods[0].reference_price"),
        (GOODS | {"rule": "reference-price"}, "goods[0].reference_price"),
        (network() | {"rule": "greedy-2"}, "rule"),
        (network() | {"max_bundle_size": 2}, "max_bundle_size"),
        (network(links=[AB, AB]), "network.links[1].name"),
        (network(links=[AB | {"target": "z"}]), "network.links[0].target"),
        (network(links=[AB | {"target": "a"}]), "network.links[0].target"),
        (network(links=[AB | {"capacity": None}]), "network.links[0].capacity"),
        (network(links=[AB | {"capacity": 10**9}]), "network"),
    ],
)
def test_invalid_terms_are_refused_at_their_field(terms, place):
    assert fault_of(catalog_of, terms) == ("invalid_request", place)


def test_terms_past_a_limit_or_too_fine_have_codes_of_their_own():
    nodes = [{"name": str(node)} for node in range(MAX_NODES + 1)]
    assert fault_of(catalog_of, network(nodes=nodes)) == ("too_large", "network.nodes")
    fine = GOODS | {"goods": [A | {"reserve": "0.001"}]}
    assert fault_of(catalog_of, fine) == ("too_many_decimals", "goods[0].reserve")


def test_a_bundle_is_the_same_in_any_order_form_or_composition():
    catalog = catalog_of(GOODS)
    bid = catalog.check({"bundle": ["e\u0301", "A"], "value": 1})
    assert bid == catalog.check({"bundle": {"A": 1, "é": 1}, "value": "1.000"})
    assert (catalog.describe(bid.ask), bid.value) == ({"bundle": {"A": 1, "é": 1}}, 100)


@pytest.mark.parametrize(
    ("change", "code", "place"),
    [
        ({"bundle": ["Z"]}, "unknown_good", "bundle"),
        ({"bundle": {"B": 3}}, "exceeds_supply", "bundle.B"),
        ({"bundle": {"A": 4}}, "bundle_too_large", "bundle.A"),
        ({"bundle": ["A", "B", "é"]}, "bundle_too_large", "bundle"),
        ({"bundle": {"A": 3}, "value": "2.99"}, "below_reserve", "value"),
        ({"value": "5.001"}, "too_many_decimals", "value"),
        ({"bundle": []}, "invalid_request", "bundle"),
        ({"bundle": ["A", "A"]}, "invalid_request", "bundle"),
        ({"bundle": [["A"]]}, "invalid_request", "bundle"),
        ({"bundle": {"A": True}}, "invalid_request", "bundle.A"),
        ({"colour": 1}, "invalid_request", ""),
    ],
)
def test_a_bid_for_goods_is_refused_by_code_and_field(change, code, place):
    assert fault_of(catalog_of(GOODS).check, {"bundle": ["A"], "value": "5"} | change) == (code, place)


@pytest.mark.parametrize(
    ("change", "code", "place"),
    [
        ({"source": "z"}, "unknown_node", "source"),
        ({"target": "a"}, "invalid_request", "target"),
        ({"source": "c", "target": "a"}, "no_route", "target"),
        ({"demand": 5}, "no_route", "demand"),
        ({"demand": 7}, "bundle_too_large", "demand"),
        ({"demand": 0}, "invalid_request", "demand"),
        ({"demand": 4, "value": "7.99"}, "below_reserve", "value"),
    ],
)
def test_a_bid_on_a_network_is_refused_by_code_and_field(change, code, place):
    catalog = catalog_of(network() | {"max_quantity": 6})
    assert fault_of(catalog.check, {"source": "a", "target": "c", "value": "50"} | change) == (code, place)
