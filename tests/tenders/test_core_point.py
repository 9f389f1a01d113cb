"""The exact point of the core under given ceilings."""

import random
from itertools import combinations

import highspy
import pytest

from tests.tenders.plain import core_point
from truebid.mechanism.lp import quiet_highs
from truebid.mechanism.optimal.core_point import CorePoint


def random_ceilings(seed, winners, count, scale=1):
    """Small numbers make many ties, which is what an active-set method finds hard."""
    chance = random.Random(seed)
    sets = [some for size in range(2, 5) for some in combinations(range(winners), size)]
    ceilings = {some: chance.randint(0, 9) * scale + chance.randint(0, 1) for some in chance.sample(sets, count)}
    return [chance.randint(1, 6) * scale for _ in range(winners)], ceilings


def solved(vcg, ceilings, in_rounds):
    point = CorePoint(dict(enumerate(vcg)))
    for some, most in ceilings.items():
        point.add_ceiling(some, most)
        if in_rounds:
            point.solve(lambda: None)
    return list((dict(enumerate(vcg)) | point.solve(lambda: None)).values())


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1, 10**19])
def test_the_point_is_the_best_of_the_projections_onto_every_face(scale):
    for seed in range(2):
        vcg, ceilings = random_ceilings(seed, 4, 3, scale)
        expected = core_point(range(4), ceilings | {(bid,): gain for bid, gain in enumerate(vcg)})
        assert solved(vcg, ceilings, in_rounds=seed % 2) == list(expected)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_with_many_winners_the_point_is_that_of_highs(seed):
    vcg, ceilings = random_ceilings(seed, 25, 40)
    gains, highs = solved(vcg, ceilings, in_rounds=seed % 2), quiet_highs()
    columns = [highs.addVariable(0, gain) for gain in vcg]
    for some, most in ceilings.items():
        highs.addConstr(sum(columns[bid] for bid in some) <= most)
        assert sum(gains[bid] for bid in some) <= most
    highs.maximize(sum(columns))
    assert float(sum(gains)) == pytest.approx(highs.getObjectiveValue())
    # The point is the nearest if no other with that total lies further in the direction of the VCG gains.
    highs.addConstr(sum(columns) >= float(sum(gains)) - 1e-9)
    highs.maximize(sum(float(far - gain) * column for far, gain, column in zip(vcg, gains, columns, strict=True)))
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    own = sum((far - gain) * gain for far, gain in zip(vcg, gains, strict=True))
    assert highs.getObjectiveValue() == pytest.approx(float(own), abs=1e-5)
