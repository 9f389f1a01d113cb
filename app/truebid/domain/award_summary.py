"""Who gets what in an auction of goods: each lot's split, each winner's volume, what is left, and which rules bind."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from truebid.domain.award_words import WhyLeft, rules_in_words
from truebid.domain.catalog import Catalog
from truebid.domain.money import to_ticks
from truebid.domain.offers import offers_of
from truebid.domain.outcomes import award_lines, times_awarded
from truebid.domain.strict_json import Document
from truebid.domain.terms import AwardRules
from truebid.refusals import Invalid


class Share(NamedTuple):
    bidder: str | None
    units: int


class LotAward(NamedTuple):
    good: str
    supply: int
    awarded: int
    left: int
    why_left: WhyLeft | None
    """`not_awarded` means that more was offered, but bundles, minimums, limits or rules kept it out."""
    shares: list[Share]
    """The largest first."""


class WinnerAward(NamedTuple):
    bidder: str | None
    tags: list[str]
    units: int
    value: str
    """After the discount."""
    discount: str
    payment: str
    vcg_payment: str | None


class RuleUse(NamedTuple):
    key: str
    text: str
    binds: bool
    """Whether the award is at the rule's limit while a bidder offered more, or a handicap applies to an offer."""
    reached_by: list[str | None]
    """The bidders of whom that is true."""


class AwardSummary(NamedTuple):
    lots: list[LotAward]
    winners: list[WinnerAward]
    rules: list[RuleUse]

    def document(self) -> Document:
        lots = [lot._asdict() | {"shares": [share._asdict() for share in lot.shares]} for lot in self.lots]
        winners, rules = [each._asdict() for each in self.winners], [each._asdict() for each in self.rules]
        return {"lots": lots, "winners": winners, "rules": rules}


def summarise(catalog: Catalog, outcomes: Iterable[Document]) -> AwardSummary:
    """Sum up all the outcomes of an auction of goods, in one pass."""
    if not catalog.terms.goods:
        raise Invalid("Only an auction of goods has lots. A network's result has the load of each link.")
    goods = {good.name: good.supply for good in catalog.terms.goods if not good.choice}
    offered, shares, winners = Counter[str](), defaultdict[str, list[Share]](list), []
    rules = _RuleWatch(catalog.terms.award_rules) if catalog.terms.award_rules else None
    for outcome in outcomes:
        offered.update(_most_offered(outcome))
        if rules:
            rules.add(outcome)
        if outcome["won"]:
            winner, units = _winner(catalog, outcome, goods)
            winners.append(winner)
            for good, count in units.items():
                shares[good].append(Share(winner.bidder, count))
    lots = [_lot(good, supply, offered[good], shares[good]) for good, supply in goods.items()]
    held = rules.held_back() if rules else {}
    uses = [RuleUse(key, text, bool(held.get(key)), held.get(key, [])) for key, text in rules_in_words(catalog.terms)]
    return AwardSummary(lots, winners, uses)


def _most_offered(outcome: Document) -> dict[str, int]:
    """The most units of each good that a bid's offers come to. Of a group, only the largest counts."""
    if "offers" not in outcome and "up_to" not in outcome:
        return dict(outcome["bundle"])
    most, total = Counter[tuple[object, str]](), Counter[str]()
    for position, offer in enumerate(offers_of(outcome)):
        for good, quantity in offer["bundle"].items():
            key = offer["group"] or position, good
            most[key] = max(most[key], quantity * offer.get("up_to", 1))
    for (_, good), units in most.items():
        total[good] += units
    return total


def _winner(catalog: Catalog, outcome: Document, goods: dict[str, int]) -> tuple[WinnerAward, Counter[str]]:
    lines, offers, units = award_lines(catalog, outcome), offers_of(outcome), Counter[str]()
    for line in lines:
        units.update({good: quantity * line.times for good, quantity in line.bundle.items() if good in goods})
    value = sum(line.value for line in lines)
    listed = sum(line.times * to_ticks(offers[line.position]["value"], catalog.terms.decimals) for line in lines)
    amounts = catalog.money(value), catalog.money(listed - value), outcome["payment"], outcome.get("vcg_payment")
    return WinnerAward(outcome["bidder"], outcome.get("tags", []), units.total(), *amounts), units


def _lot(good: str, supply: int, offered: int, shares: list[Share]) -> LotAward:
    awarded = sum(share.units for share in shares)
    why: WhyLeft | None = None
    if awarded < supply:
        why = "no_offer" if not offered else "too_little_offered" if awarded == offered else "not_awarded"
    return LotAward(good, supply, awarded, supply - awarded, why, sorted(shares, key=lambda share: -share.units))


class _Use(NamedTuple):
    """One bidder's units of a cap's goods."""

    bidder: str | None
    awarded: int
    step: int
    """The most that taking one of its offers once more, or at its minimum, would add."""


class _RuleWatch:
    """Collects, bid by bid, whom each award rule holds back."""

    def __init__(self, rules: AwardRules) -> None:
        self._rules, self._winners, self._losers = rules, 0, list[str | None]()
        self._uses: list[list[_Use]] = [[] for _ in rules.caps]
        self._handicapped: list[list[str | None]] = [[] for _ in rules.handicaps]

    def add(self, outcome: Document) -> None:
        bidder, tags = outcome["bidder"], (None, *outcome.get("tags", ()))
        offers, times = offers_of(outcome), times_awarded(outcome)
        asking = defaultdict[str, list[tuple[int, int]]](list)
        for position, offer in enumerate(offers):
            for good, quantity in offer["bundle"].items():
                asking[good].append((position, quantity))

        def units_by_offer(goods: Sequence[str] | None) -> Counter[int]:
            units = Counter[int]()
            for good in goods or asking:
                for position, quantity in asking.get(good, ()):
                    units[position] += quantity
            return units

        def next_times(position: int) -> int:
            offer = offers[position]
            return int(times[position] < offer.get("up_to", 1) if position in times else offer.get("at_least", 1))

        self._winners += outcome["won"]
        self._losers += [] if outcome["won"] else [bidder]
        for cap, uses in zip(self._rules.caps, self._uses, strict=True):
            if cap.tag in tags and (units := units_by_offer(cap.goods)):
                awarded = sum(count * times.get(position, 0) for position, count in units.items())
                step = max(count * next_times(position) for position, count in units.items())
                uses.append(_Use(bidder, awarded, step))
        for handicap, bidders in zip(self._rules.handicaps, self._handicapped, strict=True):
            if handicap.tag in tags and units_by_offer(handicap.goods):
                bidders.append(bidder)

    def held_back(self) -> dict[str, list[str | None]]:
        """By each rule's key, the bidders that it holds back."""
        held = {"max_winners": self._losers if self._winners == self._rules.max_winners else []}
        for number, (cap, uses) in enumerate(zip(self._rules.caps, self._uses, strict=True)):
            together = sum(use.awarded for use in uses)
            held[f"caps[{number}]"] = [
                use.bidder for use in uses if (together if cap.together else use.awarded) + use.step > cap.at_most
            ]
        return held | {f"handicaps[{number}]": bidders for number, bidders in enumerate(self._handicapped)}
