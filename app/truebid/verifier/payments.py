"""Checks a record's proof: that the award is the best, and what each winner gains under the auction's payments."""

from collections.abc import Callable, Mapping, Sequence
from math import floor
from typing import NamedTuple

from .award_proofs import AwardProof
from .awards import Award, Market
from .core import core_gains
from .layout import Json
from .plain_proofs import FIELDS as PLAIN_FIELDS
from .plain_proofs import PlainProof
from .proofs import Fault


class Gains(NamedTuple):
    """For each winning bid: how much less it pays than it offered, or how much more it is paid than it asked."""

    own: Mapping[int, int]
    under_vcg: Mapping[int, int] | None = None
    """Given where the record must state what VCG would have charged."""


class PaymentRule(NamedTuple):
    check: Callable[[AwardProof, Award], Gains]
    fields: tuple[str, ...]
    """Those that it adds to the proof."""
    meaning: str


def _vcg(proof: AwardProof, award: Award) -> Gains:
    return Gains({bid: award.surplus - total for bid, total in proof.check_without(award).items()})


def _as_bid(proof: AwardProof, award: Award) -> Gains:
    return Gains(dict.fromkeys(award.winners, 0))


def _core(proof: AwardProof, award: Award) -> Gains:
    vcg = _vcg(proof, award).own
    return Gains({bid: floor(gain) for bid, gain in core_gains(proof, award, vcg).items()}, vcg)


PAYMENTS = {
    "vcg": PaymentRule(
        _vcg, ("without",), "The payments are VCG: each winner gains what its bid added. That rule is truthful."
    ),
    "core": PaymentRule(
        _core,
        ("without", "core", "with_losses"),
        "The payments are in the core: VCG's, moved until no group of bidders offered better. That is not truthful.",
    ),
    "bid": PaymentRule(_as_bid, (), "The payments are as bid: each winner's is its own price. That is not truthful."),
}


def proved_gains(market: Market, payments: str, times: Sequence[Sequence[int]], proof: Json) -> Gains:
    """Raises `Fault` unless the proof shows that these times are the best award, and these the winners' gains."""
    rule, is_general = PAYMENTS[payments], "lemmas" in proof
    if not is_general and not market.is_plain():
        raise Fault("volumes, limits, discounts and award rules need a proof with lemmas")
    fields = {*(("lemmas", "steps") if is_general else PLAIN_FIELDS), *["cover"] * market.cover, *rule.fields}
    if proof.keys() != fields:
        raise Fault(f"the proof must have exactly the fields upper_bound, {', '.join(sorted(fields))}")
    checker = (AwardProof if is_general else PlainProof)(market, proof)
    return rule.check(checker, checker.check_best(times))
