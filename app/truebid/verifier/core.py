"""Checks that the winners' gains are the point of the core that the payment rule `core` names.

The proof lists other awards. Each puts a ceiling on the gains of the winners that it leaves out, and the gains reach
that ceiling. Two sets of weights on these awards show that no point under the ceilings is better, and a proof by
cases shows that the gains break no other award's ceiling.
"""

import re
from collections.abc import Mapping
from fractions import Fraction
from math import lcm

from .award_proofs import AwardProof
from .awards import Award
from .layout import Json
from .proofs import Fault

_FRACTION = re.compile(r"(0|[1-9][0-9]{0,999})(/[1-9][0-9]{0,999})?")
_MAX_DENOMINATOR = 10**1000


def core_gains(proof: AwardProof, award: Award, vcg: Mapping[int, int]) -> dict[int, Fraction]:
    """Return each winner's gain before rounding. Raises `Fault` unless the proof shows them to be right."""
    core, winners = _fields(proof.proof["core"], "core", "gains", "sets", "shift"), award.winners
    if type(core["gains"]) is not list or len(core["gains"]) != len(winners):
        raise Fault("the core's gains must list one for each winning bid")
    if type(core["sets"]) is not list or len(core["sets"]) > len(winners):
        raise Fault("the core's sets must be a list with at most one for each winning bid")
    gains = dict(zip(winners, _fractions(core["gains"]), strict=True))
    sets = [_fields(each, "set of the core", "changes", "distance", "total") for each in core["sets"]]
    totals, distances = (_fractions([each[weight] for each in sets]) for weight in ("total", "distance"))
    (shift,) = _fractions([core["shift"]])

    # What raising a winner's gain would add to the total, and take off the distance, less the weights of its ceilings.
    for_total = dict.fromkeys(winners, Fraction(1))
    for_distance = {bid: vcg[bid] + shift - gains[bid] for bid in winners}
    for number, each in enumerate(sets):
        name = f"the award of the core's set {number}"
        other = proof.market.award(proof.changed(award, each["changes"], name), name)
        left_out = [bid for bid in winners if not any(other.times[bid])]
        if sum(gains[bid] for bid in left_out) != award.surplus - other.surplus:
            raise Fault(f"the gains of the winners that {name} leaves out must add up to the surplus that it lacks")
        for bid in left_out:
            for_total[bid] -= totals[number]
            for_distance[bid] -= distances[number]
    for bid, gain in gains.items():
        if gain > vcg[bid]:
            raise Fault(f"bid {bid} gains more in the core than under VCG")
        for slope, claim in ((for_total[bid], "have the largest total"), (for_distance[bid], "are nearest to VCG's")):
            if (slope > 0 and gain < vcg[bid]) or (slope < 0 and gain > 0):
                raise Fault(f"at bid {bid}, the weights do not show that the core's gains {claim}")
    proof.check_with_losses(gains, Fraction(award.surplus) - sum(gains.values()))
    return gains


def _fields(value: Json, name: str, *fields: str) -> Json:
    if type(value) is not dict or value.keys() != set(fields):
        raise Fault(f"the proof's {name} must be an object with exactly {', '.join(fields)}")
    return value


def _fractions(texts: list[Json]) -> list[Fraction]:
    if not all(type(text) is str and _FRACTION.fullmatch(text) for text in texts):
        raise Fault('each number of the core must be a text such as "7" or "10/3", and none can be below 0')
    numbers, common = list(map(Fraction, texts)), 1
    for number in numbers:
        if (common := lcm(common, number.denominator)) > _MAX_DENOMINATOR:
            raise Fault("the numbers of the core have too many digits")
    return numbers
