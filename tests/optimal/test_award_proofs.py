"""The verifier of general proofs: each step against every point of small cases, and forged or malformed proofs."""

import random
import re
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import product

import pytest

from tests.optimal.awards import checker, every_award, random_market
from tests.support import ROOT
from truebid.mechanism.optimal.awards.market import AwardMarket, Bid, Offer
from truebid.mechanism.optimal.awards.search import AwardSearch
from truebid.verifier import cases, recipe, steps, tables
from truebid.verifier.cases import Case, Column, Prices, Row
from truebid.verifier.proofs import Fault


def case_of(columns, rows, objective, limit):
    ranges = {number: (0, column.most) for number, column in enumerate(columns)}
    return Case(columns, ranges, dict(enumerate(rows)), dict(enumerate(objective)), limit)


def random_case(draw):
    """Columns under switches, rows, an objective, and the objective at every point."""
    columns = []
    for _ in range(draw.randint(2, 5)):
        switches, most = [at for at, column in enumerate(columns) if column.most == 1], draw.choice([1, 1, 3, 4])
        columns.append(Column(most, draw.randint(1, most), draw.choice([None, *switches])))
    rows = [
        Row({at: draw.choice([-1, 1, 1, 1, 2, 3]) for at in range(len(columns)) if draw.random() < 0.7}, at_most)
        for at_most in (draw.randint(0, 7), draw.randint(0, 3), 1)
    ]
    objective = [draw.randint(-4, 9) for _ in columns]
    totals = {
        point: sum(map(int.__mul__, point, objective))
        for point in product(*([0, *range(column.least, column.most + 1)] for column in columns))
        if all(
            not value or each.switch is None or point[each.switch] for value, each in zip(point, columns, strict=True)
        )
        and all(sum(weight * point[at] for at, weight in row.terms.items()) <= row.at_most for row in rows)
    }
    return columns, rows, objective, totals


@pytest.mark.slow
def test_no_step_loses_a_point_that_reaches_the_limit():
    narrowings = 0
    for seed in range(1500):
        draw = random.Random(seed)
        columns, rows, objective, totals = random_case(draw)
        column, most, above = draw.randrange(len(columns)), draw.randint(0, 2), draw.random() < 0.5
        totals = {point: total for point, total in totals.items() if (point[column] > most) == above}
        if not totals:
            continue
        case = case_of(columns, rows, objective, max(totals.values()) - draw.randint(0, 2))
        case.confine(column, *((most + 1, None) if above else (None, most)))
        prices = Prices({row: draw.choice([0, draw.randint(0, 40)]) for row in range(3)}, 10)
        assert not case.is_empty
        assert case.room(prices)[0] >= 0
        assert case.room(prices._replace(scale=0))[0] >= 0
        with suppress(Fault):  # a weight is below 0
            assert tables.best_by_table(case, 0, draw.sample([1, 2], draw.randint(0, 2))) >= max(totals.values())

        part = case.narrowed(prices)
        narrowings += part.ranges != {at: (low, high) for at, (low, high) in case.ranges.items() if low < high}
        for point in (point for point, total in totals.items() if total >= case.limit):
            for at, value in enumerate(point):
                low, high = part.ranges.get(at, [part.settled.get(at, 0)] * 2)
                assert low <= value <= high
            assert (
                sum(gain * point[at] for at, gain in part.objective.items()) - part.limit == totals[point] - case.limit
            )
    assert narrowings > 100


@pytest.mark.slow
def test_raising_a_column_keeps_the_best_total():
    raised = 0
    for seed in range(600):
        columns, rows, objective, totals = random_case(draw := random.Random(seed))
        case, column = case_of(columns, rows, objective, 0), draw.randrange(len(columns))
        with suppress(Fault):
            steps.prove(case, [f"raise {column}"], "it")
        if low := case.ranges[column][0]:
            raised += 1
            assert max(total for point, total in totals.items() if point[column] == low) == max(totals.values())
    assert raised > 20


def test_the_example_in_the_docs_proves_its_total():
    example = (ROOT / "docs" / "general-proofs.md").read_text().split("## ")[1]
    bids = [Bid([Offer({lot: 2}, value)]) for lot in (0, 1) for value in (5, 4)]
    proof = {"lemmas": [], "steps": re.findall(r"^\| `(.*)`", example, re.MULTILINE)}
    assert checker(AwardMarket([3, 3], [0, 0], bids), proof).check_best([[1], [0], [1], [0]]).surplus == 10


def two_lots(limit):
    """Each lot of 3 units has offers for 2 units at 5 and at 4. The best total is 10, and prices alone show only 14."""
    rows = [Row({0: 2, 1: 2}, 3), Row({2: 2, 3: 2}, 3)]
    return case_of([Column(1, 1, None)] * 4, rows, [5, 4, 5, 4], limit)


LEMMAS = ["lemma 2 5 0:5 1:4 by 0", "table 0", "lemma 3 5 2:5 3:4 by 1", "table 1", "leaf 0 2:1 1"]
SPLITS = ["split 0 0", "table 1", "split 1 0", "table 1", "refute 1"]
NARROWED = ["narrow 0 2 2", "split 1 0", "table 1", "split 0 0", "table 1", "refute 1"]


@pytest.mark.parametrize("proof", [LEMMAS, SPLITS, NARROWED])
def test_a_proof_holds_for_the_best_total_and_for_none_below(proof):
    steps.prove(two_lots(11), proof, "it")
    with pytest.raises(Fault, match="not show"):
        steps.prove(two_lots(10), proof, "it")


@pytest.mark.parametrize(
    ("proof", "fault"),
    [
        (["leaf 0 2 2"], "step 0: the prices do not show"),
        (["leaf 0"], "the prices do not show"),
        (["leaf 1 20 20"], "the prices do not show"),
        (["leaf 0 -9 -9"], "not written as"),
        (["leaf 0 1:2 0:2"], "rising order"),
        (["leaf 0 2:1 1"], "no row 2"),
        (["refute"], "do not show that this case is empty"),
        (["refute 1 1"], "do not show that this case is empty"),
        (["split 0 0", "split 1 0", "table 1", "refute 1"], "step 3: the rows do not show"),
        (["split 0 0", "table 1"], "still open"),
        (["split 0 1", "table 1", "leaf 0"], "step 1: the table does not show"),
        (["split 4 0"], "no column 4"),
        (["narrow 0 2 2"], "still open"),
        (["narrow 0 9 9", "leaf 0"], "the prices do not show"),
        (["raise 0"], "may break row 0"),
        (["split 1 0", "raise 0"], "still open"),
        (["raise 4"], "no column 4"),
        (["table 0"], "the table does not show"),
        (["table 0 0"], "the table does not show"),
        (["lemma 2 0 0:-1 by", "leaf 0", "table 2"], "weight below 0"),
        (["lemma 2 4 0:5 1:4 by 0", "table 0", *LEMMAS[2:]], "step 1: the table does not show"),
        (["lemma 2 5 0:5 1:4 by 1", "table 0"], "no row 0"),
        (["lemma 2 5 0:5 1:4 by", "leaf 0 2:1"], "no row 2"),
        (["lemma 2 5 0:5 1:4 by 2"], "no row 2"),
        (["lemma 1 5 0:5 1:4 by 0"], "row 1 already"),
        (["lemma 2 5 0:5 0:4 by 0"], "twice"),
        (["lemma 2 5 0:5 1:4 by 0"], "still open"),
        (["split 0 0", "lemma 2 0 0:1 by", "leaf 0", "table 1", "refute 2:1"], "step 4: there is no row 2"),
        ([*LEMMAS, "leaf 0"], "already closed"),
        ([], "still open"),
        ("leaf 0", "must be a list"),
        ([["leaf", 0]], "must be a text"),
        (["leaf 0 " + "9" * 5000], "not written as"),
        (["leaf 1000"], "not written as"),
        (["split ٠ 0"], "not written as"),  # noqa: RUF001
    ],
)
def test_a_forged_step_is_refused(proof, fault):
    with pytest.raises(Fault, match=fault):
        steps.prove(two_lots(11), proof, "it")


def test_the_shared_lemmas_cannot_split_or_narrow():
    for step in ("split 0 0", "narrow 0", "raise 0", "leaf 0 9 9"):
        with pytest.raises(Fault, match="only a lemma"):
            steps.add_lemmas(two_lots(0), [*LEMMAS[:2], step], "they")


@pytest.mark.parametrize(
    ("module", "limit", "proof", "fault"),
    [
        (cases, "MAX_WORK", ["narrow 0"] * 100, "more than 50 operations"),
        (cases, "MAX_WORK", [step for row in range(2, 9) for step in (f"lemma {row} 5 0:5 by 0", "table 0")], "50 op"),
        (steps, "MAX_HELD", ["split 0 1"] * 100, "hold more than 50"),
    ],
)
def test_the_verifier_limits_its_work_and_its_memory(monkeypatch, module, limit, proof, fault):
    monkeypatch.setattr(module, limit, 50)
    with pytest.raises(Fault, match=fault):
        steps.prove(two_lots(11), proof, "it")


def test_a_huge_table_or_recipe_is_refused_before_it_is_built(monkeypatch):
    case = case_of([Column(10**9, 1, None)] * 2, [Row({0: 2, 1: 3}, 10**9)], [3, 4], 10**10)
    with pytest.raises(Fault, match="cells"):
        steps.prove(case, ["table 0"], "it")
    monkeypatch.setattr(recipe, "MAX_SIZE", 50)
    with pytest.raises(Fault, match="more than 50 columns"):
        checker(AwardMarket([1], [0], [Bid([Offer({0: 1}, 1)] * 30)]), {})


@cache
def proved(seed):
    market = random_market(f"forged {seed}", bids=4, cover=seed % 4 == 0)
    search = AwardSearch(market, 600)
    if not market.cover:
        search.without_each()
        search.with_losses({}, prove=True)
    return market, search.best(), search.proof()


@pytest.mark.slow
def test_a_proof_shows_no_worse_award_and_no_higher_gain():
    forged = 0
    for market, best, proof in map(proved, range(24)):
        ranks = {times: (units * market.cover, surplus) for times, (units, surplus) in every_award(market).items()}
        top = max(ranks.values())
        if worse := [times for times, rank in ranks.items() if rank < top]:
            with pytest.raises(Fault, match="the proof of the"):
                checker(market, proof).check_best(max(worse, key=ranks.get))
        if not market.cover:
            with pytest.raises(Fault, match="the proof with losses"):
                checker(market, proof).check_with_losses({}, Fraction(best.surplus - 1))
        for place, entry in enumerate(proof.get("without", ())):
            if entry["changes"]:
                without = [*proof["without"][:place], entry | {"changes": ""}, *proof["without"][place + 1 :]]
                verifier, forged = checker(market, proof | {"without": without}), forged + 1
                with pytest.raises(Fault, match=f"the proof without bid {entry['bid']}"):
                    verifier.check_without(verifier.check_best(best.times))
    assert forged > 5


def damaged(value, draw):
    """A copy of a JSON value with one change."""
    if draw.random() < 0.15 or not value or isinstance(value, int):
        return draw.choice([None, True, -1, 1.5, 10**30, "", "leaf", "0:1", [], [[]], [None], {}, {"bid": 0}])
    if isinstance(value, dict):
        return value | {(key := draw.choice([*value])): damaged(value[key], draw)}
    if isinstance(value, list):
        at = draw.randrange(len(value))
        return [*value[:at], *draw.choice([[], [value[at]] * 2, *[[damaged(value[at], draw)]] * 4]), *value[at + 1 :]]
    words = re.split("([ :])", value)
    words[draw.randrange(len(words))] = draw.choice(
        ["", "0", "1", "7", "-1", "999", "9" * 400, ":", "by", "\n", "table"]
    )
    return "".join(words)


@pytest.mark.slow
def test_a_damaged_proof_is_refused_in_words_or_still_shows_the_truth():
    draw, refused = random.Random(1), 0
    for market, best, proof in map(proved, range(24)):
        truth = (
            None
            if market.cover
            else checker(market, proof).check_without(checker(market, proof).check_best(best.times))
        )
        for _ in range(60):
            try:
                verifier = checker(market, damaged(proof, draw))
                award = verifier.check_best(best.times)
                assert market.cover or verifier.check_without(award) == truth
            except Fault:
                refused += 1
    assert refused > 700
