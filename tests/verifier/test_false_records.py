"""A record with any field changed is refused, even if the forger makes its hashes and totals agree."""

import re

import pytest

from tests.support import CASES, record_of
from tests.verifier.records import AUCTIONS, forged, moved, places, replaced, sample, sealed, without_names

each_kind = pytest.mark.parametrize("kind", AUCTIONS)


def near_misses(field, value):
    """The smallest changes to a value, keeping its form where it has one."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int):
        return [value + 1, value - 1]
    if isinstance(value, float):
        return [round(value + 1e-6, 6), round(value - 1e-6, 6)]
    if value is None:
        return [{"closes_at": "2999-01-01T00:00:00Z", "reference_price": "1.00", "path": ["ab"]}.get(field, 9)]
    if isinstance(value, list):
        return [value[:-1], value + value[-1:], *([value[::-1]] if len(value) > 1 else [])]
    if isinstance(value, dict):
        return [value | {"extra": next(iter(value.values()))}]
    if re.fullmatch("[0-9a-f]{24,}", value):
        return [f"{int(value, 16) ^ 1:0{len(value)}x}"]
    if re.fullmatch("[0-9.]+", value):
        return [moved(value, 1), moved(value, -1)]
    if field == "placed_at":
        return [f"{value[:-2]}{int(value[-2]) ^ 1}Z"]
    return [
        {"rule": "greedy-2", "disclosure": "full", "method": "lp" if value != "lp" else "closed-form"}.get(
            field, value + "x"
        )
    ]


@pytest.mark.slow
@each_kind
def test_every_field_changed_or_removed_is_refused(check, kind):
    record = sample(kind)
    for path, value in places(record):
        for lie in [*near_misses(path[-1], value), ...]:
            assert check(replaced(record, path, lie)).code in (1, 2), (path, lie)


@pytest.mark.slow
@each_kind
def test_a_figure_one_step_too_high_is_false_rather_than_unreadable(check, kind):
    record = without_names(sample(kind))
    for path, value in places(record):
        if path[0] != "auction" and re.fullmatch("[0-9.]+|True|False", str(value)):
            assert check(replaced(record, path, near_misses(path[-1], value)[0])).code == 1, path


@pytest.mark.slow
@each_kind
def test_a_value_of_any_other_type_is_refused(check, kind):
    record = sample(kind)
    for path, value in places(record):
        for lie in (None, True, 1, 1.5, "1", [[]], {"": {}}):
            if lie != value or type(lie) is not type(value):
                assert check(replaced(record, path, lie)).code in (1, 2), (path, lie)


@each_kind
@pytest.mark.parametrize("ticks", [1, -1])
@pytest.mark.parametrize("bid", range(4))
def test_a_forged_critical_value_fails_the_payments(check, kind, bid, ticks):
    record = sample(kind)
    outcome = record["outcomes"][bid]
    truth = outcome["critical_value"]
    lie = outcome["critical_value"] = moved(truth, ticks)
    outcome["payment"] = lie if outcome["won"] else "0.00"
    done = check(forged(record))
    assert (done.code, done.failed - {"totals"}) == (1, {"payments"})
    named = f'bid {bid + 1} (id {outcome["id"]}, bidder "{outcome["bidder"]}")'
    assert f'{named}: critical_value is "{lie}", but should be "{truth}"' in done.out


@each_kind
@pytest.mark.parametrize("bid", range(4))
def test_a_forged_payment_fails_the_payments(check, kind, bid):
    record = sample(kind)
    record["outcomes"][bid]["payment"] = moved(record["outcomes"][bid]["payment"], 1)
    assert check(forged(record)).failed - {"totals"} == {"payments"}


@each_kind
@pytest.mark.parametrize("bid", range(4))
def test_a_forged_winner_or_loser_fails_the_allocation(check, kind, bid):
    record = sample(kind)
    outcome = record["outcomes"][bid]
    won = outcome["won"] = not outcome["won"]
    outcome["payment"] = outcome["critical_value"] if won else "0.00"
    if kind == "network":
        outcome["path"] = ["cd"] if won else None
    done = check(forged(record))
    assert "allocation" in done.failed
    assert not done.failed & {"receipts", "digests"}


def test_a_tie_given_to_the_later_bid_fails_the_allocation(check):
    record = record_of(CASES["tie-earlier-wins"]["auction"])
    record["outcomes"].reverse()
    assert "allocation" in check(sealed(record)).failed


@pytest.mark.parametrize(("bid", "path"), [(3, ["ab2"]), (1, ["bc", "cd", "da"]), (0, ["da", "cd", "bc"]), (0, [])])
def test_a_forged_path_fails_the_allocation(check, bid, path):
    record = sample("network")
    record["outcomes"][bid]["path"] = path
    assert check(forged(record)).failed - {"totals"} == {"allocation"}


def test_an_equally_short_path_that_loses_the_tie_fails_the_allocation(check):
    links = [{"name": name, "source": "a", "target": "b", "capacity": 1} for name in ("first", "second")]
    network = {"nodes": [{"name": "a"}, {"name": "b"}], "links": links}
    bids = [{"bidder": "x", "source": "a", "target": "b", "value": "1"}]
    record = record_of({"title": "Twins", "network": network, "bids": bids})
    record["outcomes"][0]["path"] = ["second"]
    assert 'path is ["second"], but should be ["first"]' in check(forged(record)).out


@each_kind
def test_leaving_out_a_bid_that_set_a_price_fails_the_payments(check, kind):
    record = sample(kind)
    del record["outcomes"][1]
    assert "payments" in check(forged(record)).failed


@each_kind
def test_every_forged_total_fails_the_totals(check, kind):
    record = sample(kind)
    for path, value in places(record["result"], ("result",)):
        if path[1] not in ("token_replacements", "names_digest", "record_digest"):
            assert check(sealed(replaced(record, path, near_misses(path[-1], value)[0]))).failed == {"totals"}, path


def test_hiding_a_replaced_token_fails_the_totals(check):
    record = replaced(sample("goods"), ("outcomes", 0, "token_replacements"), 1)
    assert check(sealed(record)).failed == {"totals"}


@each_kind
def test_every_forged_or_missing_price_fails_the_certificate(check, kind):
    record = sample(kind)
    for path, price in places(record["certificate"], ("certificate",)):
        for lie in (str(int(float(price)) + 50), ...) if len(path) == 3 else ():
            assert check(sealed(replaced(record, path, lie))).failed == {"certificate"}, (path, lie)


def test_a_price_on_a_link_that_never_runs_out_cannot_lower_the_bound(check):
    record = replaced(sample("network"), ("certificate", "prices", "cd"), "1000")
    assert 'cd is "1000", but should be "0"' in check(sealed(record)).out


@each_kind
@pytest.mark.parametrize("ticks", [1, -1])
def test_a_forged_bound_fails_the_certificate(check, kind, ticks):
    record = sample(kind)
    truth = record["certificate"]["upper_bound"]
    lie = record["certificate"]["upper_bound"] = moved(truth, ticks)
    done = check(forged(record))
    assert done.failed == {"certificate"}
    assert f'upper_bound is "{lie}", but should be "{truth}"' in done.out


@pytest.mark.parametrize("name", ["rule-greedy-1", "rule-greedy-2", "rule-greedy-3", "quantities", "network-detour"])
@pytest.mark.parametrize("field", ["welfare", "ratio", "efficiency", "guarantee"])
def test_a_forged_figure_fails_the_certificate(check, name, field):
    record = record_of(CASES[name]["auction"])
    for lie in near_misses(field, record["certificate"][field]):
        assert check(sealed(replaced(record, ("certificate", field), lie))).failed == {"certificate"}


def test_reference_prices_may_not_claim_a_guarantee(check):
    record = record_of(CASES["rule-reference-price"]["auction"])
    record["certificate"]["guarantee"] = 2.0
    assert "guarantee is 2.0, but should be null" in check(record).out


def test_a_true_bound_too_loose_to_prove_the_guarantee_fails_the_certificate(check):
    record = sample("goods")
    record["certificate"].update(prices=dict.fromkeys("ABC", "1000"), upper_bound="10000.00")
    done = check(forged(record))
    assert done.failed == {"certificate"}
    assert "exceeds the guarantee" in done.out
    assert "should be" not in done.out


@pytest.mark.parametrize(
    ("kind", "path", "lie", "words"),
    [
        ("goods", ("outcomes", 0, "bundle"), {}, "asks for nothing"),
        ("goods", ("outcomes", 0, "bundle"), {"D": 1}, "not for sale"),
        ("goods", ("outcomes", 0, "bundle"), {"B": 3}, "the supply is 2"),
        ("goods", ("outcomes", 0, "bundle"), {"C": 4}, "max_quantity is 3"),
        ("goods", ("outcomes", 0, "bundle"), {"A": 1, "B": 1, "C": 1}, "max_bundle_size is 2"),
        ("goods", ("outcomes", 0, "value"), "1.99", "offers 1.99, but its reserve is 2.00"),
        ("goods", ("outcomes", 0, "value"), "10000000000000.01", "the limit is"),
        ("goods", ("outcomes", 0, "bidder"), "y", "has the same bidder as bid 1"),
        ("goods", ("outcomes", 0, "bidder"), None, "must have a bidder's name"),
        ("goods", ("outcomes", 1, "placed_at"), "2001-01-01T00:00:00Z", "is listed after"),
        ("goods", ("auction", "closes_at"), "2001-01-01T00:00:00Z", "the auction closed at"),
        ("network", ("outcomes", 0, "target"), "a", "not two different nodes"),
        ("network", ("outcomes", 0, "source"), "e", "not two different nodes"),
        ("network", ("outcomes", 0, "demand"), 5, "no path can carry"),
        ("network", ("outcomes", 0, "value"), "1.49", "its reserve is 1.50"),
        ("network", ("auction", "max_quantity"), 2, "max_quantity is 2"),
    ],
)
def test_a_bid_that_should_have_been_refused_fails_the_bids(check, kind, path, lie, words):
    done = check(sealed(replaced(sample(kind), path, lie)))
    assert (done.code, done.failed) == (1, {"bids"})
    assert words in done.out
    assert "payments     not checked" in done.out


def test_a_bid_listed_twice_fails_the_bids(check):
    record = sample("goods")
    record["outcomes"].append(record["outcomes"][2] | {"bidder": "twin"})
    assert "has the same id as bid 3" in check(sealed(record)).out


@pytest.mark.parametrize(
    ("kind", "path", "lie", "words"),
    [
        ("goods", ("goods",), [], "there are no goods"),
        ("goods", ("goods", 1, "name"), "A", 'two goods are named "A"'),
        ("goods", ("rule",), "reference-price", "no reference price"),
        ("network", ("rule",), "greedy-3", "only rule is greedy-1"),
        ("network", ("network", "nodes", 1, "name"), "a", 'two nodes are named "a"'),
        ("network", ("network", "links", 4, "name"), "bc", 'two links are named "bc"'),
        ("network", ("network", "links", 0, "target"), "e", "not a node"),
        ("network", ("network", "links", 1, "capacity"), None, 'nor its end "b" has a capacity'),
        ("network", ("network", "links", 0, "capacity"), 10**6 + 1, "more than a million times"),
    ],
)
def test_impossible_terms_fail_the_terms(check, kind, path, lie, words):
    done = check(sealed(replaced(sample(kind), ("auction", *path), lie)))
    assert (done.code, done.failed - {"digests"}) == (1, {"terms"})
    assert words in done.out


def test_swapped_names_fail_the_digests(check):
    record = sample("goods")
    first, second = record["outcomes"][:2]
    first["bidder"], second["bidder"] = second["bidder"], first["bidder"]
    assert check(record).failed == {"digests"}


def test_a_long_list_of_faults_is_cut_short(check):
    bids = [{"bidder": str(bid), "bundle": ["A"], "value": bid} for bid in range(25)]
    record = record_of({"title": "Many", "goods": [{"name": "A"}], "bids": bids})
    record["auction"]["title"] = "Other"
    done = check(record)
    assert done.out.count(": receipt is") == 10
    assert "and 15 more" in done.out
