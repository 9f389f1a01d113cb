"""What the mechanism decides, the verifier confirms. The two share no code, so each is a test of the other."""

import random
from itertools import pairwise

import pytest

from tests.support import CASES, DATA, EXPECTED, needs_data, record_of
from tests.verifier.records import AUCTIONS, forged, sample, without_names

CHECKS = ["layout", "terms", "bids", "receipts", "digests", "allocation", "payments", "totals", "certificate"]
PUBLIC = [*EXPECTED, "sndlib/polska.txt", "sndlib/nobel-us.txt"]
LARGEST = ("multi-unit/matching-large.json", "cats/L2.txt")


@pytest.mark.parametrize("name", CASES)
def test_every_case_holds(check, name):
    done = check(record_of(CASES[name]["auction"]))
    assert done.code == 0, done.out + done.err


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("name", [name for name in PUBLIC if name not in LARGEST])
def test_a_public_file_holds(check, name):
    done = check(record_of(DATA / name, seconds=0.2))
    assert done.code == 0, done.out + done.err


@pytest.mark.parametrize("kind", AUCTIONS)
def test_each_check_gets_a_verdict(check, kind):
    record = sample(kind)
    done = check(record)
    assert [line.split() for line in done.out.splitlines()[1:10]] == [[name, "ok"] for name in CHECKS]
    assert f"The record holds. Its digest is {record['result']['record_digest']}." in done.out
    assert "the auctioneer entered 4 of the bids" in done.out


@pytest.mark.parametrize("kind", AUCTIONS)
def test_a_record_holds_with_its_names_withheld(check, kind):
    done = check(without_names(sample(kind)))
    assert done.code == 0
    assert "names are withheld" in done.out


@pytest.mark.parametrize("kind", AUCTIONS)
def test_the_forgers_tools_reproduce_a_true_record(kind):
    assert forged(sample(kind)) == sample(kind)


def test_tokens_replaced_for_bidders_with_no_bid_are_reported(check):
    record = sample("goods")
    record["outcomes"][0]["token_replacements"], record["result"]["token_replacements"] = 1, 3
    done = check(forged(record))
    assert done.code == 0
    assert "replaced bidders' tokens, 3 in all" in done.out


def test_times_with_and_without_a_fraction_are_compared_as_times(check):
    record = sample("goods")
    record["auction"]["closes_at"] = "2030-01-01T00:00:01.000001Z"
    for outcome, seconds in zip(record["outcomes"], ["00", "00.500000", "01", "01"], strict=True):
        outcome["placed_at"] = f"2030-01-01T00:00:{seconds}Z"
    assert check(forged(record)).code == 0


def random_goods(chance):
    most = chance.choice([1, 2, 6, 10**9])
    goods = [
        {"name": name, "supply": chance.randint(1, most), "reserve": chance.choice([0, 0, 1]) if most < 9 else 0}
        | {"reference_price": chance.randint(1, 3)}
        for name in "ABCDE"[: chance.randint(1, 5)]
    ]
    scale, bids = chance.choice([1, 1, 1000, 10**13]), []
    for bidder in range(chance.randint(0, 14)):
        wanted = chance.sample(goods, chance.randint(1, min(3, len(goods))))
        bundle = {good["name"]: chance.randint(1, chance.choice([1, good["supply"]])) for good in wanted}
        reserve = sum(good["reserve"] * bundle[good["name"]] for good in wanted)
        bids.append({"bidder": str(bidder), "bundle": bundle, "value": max(reserve, scale * chance.randint(0, 6))})
    rule = chance.choice(["greedy-1", "greedy-2", "greedy-3", "reference-price"])
    return {"title": "Random", "decimals": 0 if scale > 1000 else 2, "rule": rule, "goods": goods, "bids": bids}


def random_network(chance):
    names, least = "abcdef"[: chance.randint(2, 6)], chance.choice([1, 2, 3])
    capacities = chance.choice([[least], [least, 2 * least], [least, 7, 30]])
    share = chance.choice([0, 0.5, 1])
    nodes = {name: chance.choice(capacities) if chance.random() < share else None for name in names}
    # The ring gives every bid a route, even when the links are directed.
    ends = [*pairwise(names + names[0]), *(chance.sample(names, 2) for _ in range(chance.randint(0, 6)))]
    chance.shuffle(ends)
    links = [
        {"name": f"link {place}", "source": source, "target": target}
        | {"capacity": None if nodes[source] and nodes[target] and chance.random() < 0.5 else chance.choice(capacities)}
        for place, (source, target) in enumerate(ends)
    ]
    reserve, bids = chance.choice([0, 0, 1]), []
    for bidder in range(chance.randint(0, 14)):
        (source, target), demand = chance.sample(names, 2), chance.randint(1, least)
        value = max(demand * reserve, chance.randint(0, 5))
        bids.append({"bidder": str(bidder), "source": source, "target": target, "demand": demand, "value": value})
    network = {"directed": chance.random() < 0.5, "reserve": reserve, "links": links}
    network["nodes"] = [{"name": name, "capacity": capacity} for name, capacity in nodes.items()]
    return {"title": "Random", "network": network, "bids": bids}


@pytest.mark.slow
@pytest.mark.parametrize("random_auction", [random_goods, random_network])
def test_random_small_auctions_full_of_ties_hold(check, random_auction):
    for seed in range(80):
        done = check(record_of(random_auction(random.Random(seed)), seconds=seed % 2))
        assert done.code == 0, f"seed {seed}\n{done.out}{done.err}"
