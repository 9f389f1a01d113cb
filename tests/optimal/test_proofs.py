"""The checker of proofs, on proofs that are written by hand, forged or damaged."""

import random
from contextlib import suppress
from copy import deepcopy

import pytest

from tests.optimal.plain import Plain, random_market, separate_bids, tangle
from truebid.mechanism.clearing import best_allocation, clear
from truebid.verifier import proofs
from truebid.verifier.proofs import Fault, Offer, check_bound, check_optimum

TRIANGLE = separate_bids([1, 1, 1], [([0, 1], 11), ([1, 2], 10), ([0, 2], 9)])
BY_SPLIT = ["split 0", "leaf", "price 2:10", "leaf"]
WITHOUT_FIRST = {"bid": 0, "leave": [0], "enter": [1], "steps": ["price 2:10", "leaf"]}


def bound(plain, total, steps, **fields):
    return check_bound(
        *plain, total, {"digits": 0, "cuts": [], "prices": "", "steps": steps, "allocation": []} | fields
    )


def optimum(plain, winners, steps, without):
    return check_optimum(*plain, winners, {"digits": 0, "cuts": [], "prices": "", "steps": steps, "without": without})


@pytest.mark.parametrize(
    ("steps", "fields"),
    [
        (BY_SPLIT, {}),
        (["leaf"], {"cuts": ["clique 0 1 2"], "prices": "3:11"}),
        (["price 3:11e1", "leaf"], {"cuts": ["round 2 0:1 1:1 2:1"], "digits": 1}),
        (["price 0:6 1:5 2:5", "split 0", "price 2:0", "leaf", "price 0:0 1:0 2:10", "leaf"], {}),
        (["price 0:11 2:4", "drop", "split 1", "price 0:0", "leaf", "price 2:0", "leaf"], {}),
    ],
)
def test_each_kind_of_step_proves_the_optimum_and_not_a_tick_less(steps, fields):
    assert bound(TRIANGLE, 11, steps, allocation=[0], **fields) == 11
    with pytest.raises(Fault, match="holds nothing better"):
        bound(TRIANGLE, 10, steps, **fields)


def test_a_drop_rules_out_an_offer_only_if_its_deficit_is_enough():
    plain = separate_bids([1], [([0], 10), ([0], 7)])
    steps = ["price 0:10", "drop", "split 0", "price 0:0", "leaf", "price 0:0", "leaf"]
    with pytest.raises(Fault, match="step 4"):
        bound(plain, 9, steps)
    only_the_cheaper = separate_bids([1], [([0], 7)])
    assert bound(only_the_cheaper, 7, ["price 0:10", "drop", "price 0:0", "leaf"]) == 0
    with pytest.raises(Fault, match="step 3"):
        bound(only_the_cheaper, 6, ["price 0:10", "drop", "price 0:0", "leaf"])


def test_what_one_case_ruled_out_is_back_in_the_next():
    plain = separate_bids([1, 1], [([0], 1), ([0, 1], 5)])
    with pytest.raises(Fault, match="step 3"):
        bound(plain, 4, ["split 0", "drop", "leaf", "leaf"])


def test_a_group_is_a_row_of_its_own_bidder_only():
    offers = [Offer(0, "a", {0: 1}, 5), Offer(0, "a", {1: 1}, 5), Offer(1, "a", {2: 1}, 5)]
    assert bound(Plain([1, 1, 1], offers), 10, ["price 3:5", "leaf"], allocation=[0, 2]) == 10
    with pytest.raises(Fault, match="offers 0 and 2 fit together"):
        bound(Plain([1, 1, 1], offers), 5, ["price 5:5", "leaf"], cuts=["clique 0 1 2"])


def test_a_clique_must_exceed_a_supply_and_not_just_reach_it():
    bids = [({0: 3}, 5), ({0: 4}, 5)]
    assert bound(separate_bids([6], bids), 5, ["price 1:5", "leaf"], cuts=["clique 0 1"]) == 0
    with pytest.raises(Fault, match="cut 0: offers 0 and 1 fit together"):
        bound(separate_bids([7], bids), 5, ["price 1:5", "leaf"], cuts=["clique 0 1"])


@pytest.mark.parametrize(
    ("steps", "fields", "fault"),
    [
        ([], {}, "a case still open"),
        (BY_SPLIT[:2], {}, "a case still open"),
        ([*BY_SPLIT, "leaf"], {}, "step 4: every case is already closed"),
        (["leaf"], {}, "step 0: the prices do not show"),
        (["split 0", "split 0"], {}, "step 1: offer 0 is already decided"),
        (["split 0", "leaf", "split 0"], {}, "step 2: offer 0 is already decided"),
        (["split 0", "split 1"], {}, "no longer fits"),
        (["split 3"], {}, "there is no offer 3"),
        (["split -1"], {}, "whole number"),
        (["split \N{ARABIC-INDIC DIGIT ONE}"], {}, "whole number"),
        (["price 0:-1"], {}, "must be written like"),
        (["price 0:1.5"], {}, "must be written like"),
        (["price 0:1e999999999"], {}, "must be written like"),
        ([f"price 0:{'9' * 5000}"], {}, "must be written like"),
        (["price 3:1"], {}, "there is no row 3"),
        (["take 0"], {}, "step 0: it must be"),
        ([["leaf"]], {}, "must be a text"),
        ("leaf", {}, "must be a list"),
        (BY_SPLIT, {"digits": 10**9}, "digits must be"),
        (BY_SPLIT, {"digits": True}, "digits must be"),
        (BY_SPLIT, {"prices": None}, "prices: it must be a text"),
        (BY_SPLIT, {"cuts": ["clique 0 0"]}, "an offer twice"),
        (BY_SPLIT, {"cuts": ["clique 0 3"]}, "does not exist"),
        (BY_SPLIT, {"cuts": ["round 0 0:1"]}, "cut 0: it must be"),
        (BY_SPLIT, {"cuts": ["round 2 3:1"]}, "there is no row 3"),
        (BY_SPLIT, {"cuts": ["round 1 0:1e30"]}, "its supply is above"),
        (BY_SPLIT, {"allocation": [0, 1]}, "takes more of a good than there is"),
        (BY_SPLIT, {"allocation": [0.0]}, "does not exist"),
        (BY_SPLIT, {"note": ""}, "an object with exactly"),
    ],
)
def test_a_faulty_proof_is_told_what_is_wrong_and_where(steps, fields, fault):
    with pytest.raises(Fault, match=fault):
        bound(TRIANGLE, 11, steps, **fields)


def test_short_cuts_cannot_ask_for_endless_memory(monkeypatch):
    monkeypatch.setattr(proofs, "MAX_CUT_ENTRIES", 100)
    with pytest.raises(Fault, match="more than 100 entries"):
        bound(TRIANGLE, 11, BY_SPLIT, cuts=["round 1 0:1"] * 51)


@pytest.mark.slow
def test_a_deep_proof_needs_no_recursion():
    plain = separate_bids([1] * 1500, [([good], 0) for good in range(1500)])
    assert bound(plain, 0, [f"split {offer}" for offer in range(1500)] + ["leaf"] * 1501) == 0


@pytest.mark.parametrize(
    ("winners", "without", "fault"),
    [
        ([1], [], "the proof of the allocation, step 1"),
        ([0, 1], [], "the allocation takes more"),
        ([0], [], "one entry for each winning bid"),
        ([0], [WITHOUT_FIRST] * 2, "one entry for each winning bid"),
        ([0], [WITHOUT_FIRST | {"bid": False}], "one entry for each winning bid"),
        ([0], [WITHOUT_FIRST | {"enter": [2]}], "the proof without bid 0, step 1"),
        ([0], [WITHOUT_FIRST | {"enter": [1, 2]}], "without bid 0 takes more"),
        ([0], [WITHOUT_FIRST | {"enter": [0]}], "only losing ones can enter"),
        ([0], [WITHOUT_FIRST | {"leave": [0, 2]}], "only winning offers can leave"),
        ([0], [WITHOUT_FIRST | {"leave": [], "enter": [], "steps": []}], "holds an offer of that bid"),
        ([0], [WITHOUT_FIRST | {"steps": []}], "a case still open"),
    ],
)
def test_neither_the_winners_nor_an_alternative_can_be_misstated(winners, without, fault):
    assert optimum(TRIANGLE, [0], BY_SPLIT, [WITHOUT_FIRST]) == (11, {0: 10})
    with pytest.raises(Fault, match=fault):
        optimum(TRIANGLE, winners, BY_SPLIT, without)


def test_both_tie_rules_are_checked():
    plain = separate_bids([1, 1], [([0], 5), ([0], 5), ([1], 0)])
    with pytest.raises(Fault, match="offer 2 fits beside the winners"):
        optimum(plain, [0], ["price 0:5", "leaf"], [])
    with pytest.raises(Fault, match="offer 0 arrived before offer 1"):
        optimum(plain, [1, 2], ["price 0:5", "leaf"], [])


@pytest.mark.slow
def test_no_step_of_a_real_proof_can_be_left_out_of_its_tree():
    plain = tangle(55, 19)
    found = best_allocation(plain.market(), 100)
    proof = found.proof()
    places = [place for place, step in enumerate(proof["steps"]) if step.startswith(("leaf", "split"))]
    assert len(places) > 4
    for place in places:
        steps = proof["steps"][:place] + proof["steps"][place + 1 :]
        with pytest.raises(Fault):
            check_bound(*plain, found.upper_bound, proof | {"steps": steps})


@pytest.mark.slow
def test_no_made_up_proof_shows_less_than_the_optimum():
    """Random cuts, prices, drops and splits, in a tree that is always complete."""
    draw, accepted = random.Random(1), 0

    def some(count, most):
        return draw.sample(range(count), draw.randint(0, min(count, most)))

    def case(plain, rows, depth):
        steps = [" ".join(["price", *(f"{row}:{draw.randint(0, 3)}" for row in some(rows, 4))])]
        steps += ["drop", steps[0].replace(":3", ":0")] * draw.randint(0, 1)
        if not depth:
            return [*steps, "leaf"]
        split = f"split {draw.randrange(len(plain.offers))}"
        return [*steps, split, *case(plain, rows, draw.randrange(depth)), *case(plain, rows, depth - 1)]

    for seed in range(60):
        supplies, offers = random_market(seed, "ties", "few", offers=5, goods=2)
        plain = Plain(supplies, [offer._replace(group=None) for offer in offers])
        best = max(map(plain.total, plain.allocations()))
        for _ in range(40):
            weights = [f"{row}:{draw.randint(0, 3)}" for row in some(len(supplies), 2)]
            cuts = [" ".join(["round", str(draw.randint(1, 5)), *weights, *map(str, some(len(offers), 2))])]
            cuts += [" ".join(["clique", *map(str, some(len(offers), 3))])] * draw.randint(0, 1)
            steps = case(plain, len(supplies) + len(cuts), draw.randint(0, 2))
            with suppress(Fault):
                accepted += bound(plain, best, steps, cuts=cuts) == 0
            with pytest.raises(Fault):
                bound(plain, best - 1, steps, cuts=cuts)
    assert accepted > 80


def test_any_value_in_any_field_is_a_fault_or_proves_the_same():
    plain = tangle(12, 7)
    found = clear(plain.market())
    proof, truth = found.proof(), plain.check(found)
    paths = [(key,) for key in proof] + [("without", 0), ("steps", 0)] + [("without", 0, key) for key in WITHOUT_FIRST]
    for *way, last in paths:
        for value in (None, True, -1, 1.0, 10**50, "", " ", "x", [], [None], [[]], [{}], [-1], ["1"], {}, {"a": 1}):
            holder = damaged = deepcopy(proof)
            for key in way:
                holder = holder[key]
            holder[last] = value
            with suppress(Fault):
                assert check_optimum(*plain, found.best.allocation, damaged) == truth
