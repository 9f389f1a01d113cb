"""The claims of a record under the rule optimal. Offers are numbered from 0 through all bids, in order of arrival."""

from collections.abc import Iterator
from functools import cached_property
from itertools import repeat

from .awards import Market
from .checks import MAX_TICKS, Audit, Checks, Faults, differences, ratio_figures, without
from .exact import ticks, written
from .goods import Goods
from .layout import MAX_OFFERS, MAX_OFFERS_IN_BID, Json, has_volumes, is_optimal, shown
from .markets import condition_faults, has_surplus, market_of, rule_faults, volume_faults
from .payments import PAYMENTS, Gains, proved_gains
from .proofs import Fault, Totals


def audit_of(record: Json) -> Audit:
    """The checks of a record with the right layout, whatever its rule."""
    if not is_optimal(record["auction"]):
        return Audit(record)
    return FallbackAudit(record) if "fallback" in record["result"] else OptimalAudit(record)


class OptimalAudit(Audit):
    """The checks under `optimal`. The record says who wins, and its proof must bear out the award and the gains."""

    def __init__(self, record: Json) -> None:
        super().__init__(record)
        self.tender, self.cover = "direction" in self.auction, "cover" in self.auction.get("award_rules", ())
        self.payment_rule: str = self.auction.get("payments", "vcg")
        listed = [each.get("offers", [each]) for each in self.outcomes]
        self.offers = [offer for offers in listed for offer in offers]
        self.bidders = [bid for bid, offers in enumerate(listed) for _ in offers]
        self.numbers: list[range] = []
        """Of each bid's offers."""
        for offers in listed:
            start = self.numbers[-1].stop if self.numbers else 0
            self.numbers.append(range(start, start + len(offers)))

    @cached_property
    def market(self) -> Goods:
        """Each offer as if it were a bid."""
        return Goods(self.auction, self.offers)

    @cached_property
    def award_market(self) -> Market:
        return market_of(self.auction, self.outcomes)

    @property
    def allows_fallback(self) -> bool:
        """Whether every offer is all or nothing, with no limit, discount or award rule, and the payments are VCG."""
        return self.auction.keys().isdisjoint(("payments", "award_rules")) and not any(map(has_volumes, self.outcomes))

    def checks(self) -> Checks:
        valid = ("terms", "bids")
        proved = (*valid, "allocation", "proof")
        return [
            ("terms", self.terms, ()),
            ("bids", self.bids, ("terms",)),
            ("receipts", self.receipts, ()),
            ("digests", self.digests, ()),
            *self.sealing_checks(),
            ("allocation", self.allocation, valid),
            ("proof", self.proof, (*valid, "allocation")),
            ("payments", self.payments, proved),
            ("totals", self.totals, proved),
            ("certificate", self.bound_and_guarantee, proved),
        ]

    def terms(self) -> Faults:
        yield from self.market.terms_faults()
        yield from rule_faults(self.auction)
        for good in self.auction["goods"]:
            if self.tender and not self.cover and not ticks(good["reserve"]):
                yield f"good {shown(good['name'])} has no reserve above 0, which a tender needs"
            if "choice" in good:
                yield f"good {shown(good['name'])} is a choice good, which serves only a greedy rule"

    def bids(self) -> Faults:
        yield from super().bids()
        if len(self.offers) > MAX_OFFERS:
            yield f"there are {len(self.offers):,} offers, but the limit is {MAX_OFFERS:,}"

    def ask_faults(self) -> Iterator[tuple[int, str]]:
        most = self.auction.get("max_offers", MAX_OFFERS_IN_BID)
        goods = set(self.market.supply)
        for bid, numbers in enumerate(self.numbers):
            if not 1 <= len(numbers) <= most:
                yield bid, f"has {len(numbers):,} offers, but must have from 1 to {most:,}"
            for position, offer in enumerate(numbers):
                yield from ((bid, f"in offer {position + 1} {fault}") for fault in self.offer_faults(offer))
            yield from ((bid, fault) for fault in condition_faults(self.auction, goods, self.outcomes[bid]))

    def offer_faults(self, offer: int) -> Faults:
        value = self.offers[offer]["value"]
        volume = volume_faults(self.auction, self.market.supply, self.offers[offer])
        if faults := list(self.market.bid_faults(offer)) or list(volume):
            yield from faults
        elif self.surplus_of(offer) < 0 and (not self.cover or self.has_ceiling(offer)):
            verb, limit = ("asks", "ceiling") if self.tender else ("offers", "reserve")
            yield f"{verb} {value}, but its {limit} is {self.amount(self.market.reserve(offer))}"
        if ticks(value) > MAX_TICKS:
            yield f"offers {value}, but the limit is {self.amount(MAX_TICKS)}"

    def has_ceiling(self, offer: int) -> bool:
        return all(self.market.reserves[good] for good in self.offers[offer]["bundle"])

    def surplus_of(self, offer: int) -> int:
        gain = self.market.values[offer] - self.market.reserve(offer)
        return -gain if self.tender else gain

    def line_ends(self) -> Iterator[object]:
        for each in self.outcomes:
            offers = (f"{position}:{count}" if count > 1 else position for position, count in _times(each))
            yield " ".join(map(str, [ticks(each["payment"]), *offers]))

    def allocation(self) -> Faults:
        for bid, each in enumerate(self.outcomes):
            awarded = each["awarded"]
            if awarded != sorted(set(awarded)) or max(awarded, default=-1) >= len(self.numbers[bid]):
                yield f"{self.label(bid)}: awarded must list positions of its offers in rising order"
            yield from self.mismatches(bid, {"won": bool(awarded)})
            if ("fallback" in each) != ("fallback" in self.result):
                yield f"{self.label(bid)} must have the field fallback if, and only if, the result has"
            needs_times = any("up_to" in self.offers[offer] for offer in self.numbers[bid])
            if ("times" in each) != needs_times or len(each.get("times", awarded)) != len(awarded):
                yield f"{self.label(bid)} must have times, one for each awarded offer, if and only if it has an up_to"

    @cached_property
    def awarded(self) -> list[list[int]]:
        """The numbers of each bid's winning offers. Everything from here on assumes that `allocation` holds."""
        return [
            [numbers[at] for at in each["awarded"]] for numbers, each in zip(self.numbers, self.outcomes, strict=True)
        ]

    @cached_property
    def won(self) -> list[int]:
        return [offer for offers in self.awarded for offer in offers]

    @cached_property
    def winners(self) -> set[int]:
        return {self.bidders[offer] for offer in self.won}

    @cached_property
    def times(self) -> list[list[int]]:
        """For each bid, how many times each of its offers is taken."""
        taken = (dict(_times(each)) for each in self.outcomes)
        return [[own.get(at, 0) for at in range(len(some))] for own, some in zip(taken, self.numbers, strict=True)]

    @cached_property
    def worth(self) -> dict[int, tuple[int, int]]:
        """The value and the surplus of each winning bid's award."""
        return {bid: self.award_market.worth(self.award_market.bids[bid], self.times[bid]) for bid in self.winners}

    @cached_property
    def welfare(self) -> int:
        return sum(value for value, _ in self.worth.values())

    @cached_property
    def surplus(self) -> int:
        return sum(surplus for _, surplus in self.worth.values())

    @cached_property
    def proved_gains(self) -> Gains:
        """The winners' gains. Raises `Fault` unless the proof holds."""
        steps = without(self.record["proof"], "upper_bound")
        return proved_gains(self.award_market, self.payment_rule, self.times, steps)

    @property
    def proved(self) -> Totals:
        """The best surplus, and the best without each winner, under VCG. Raises `Fault` unless the proof holds."""
        return Totals(self.surplus, {bid: self.surplus - gain for bid, gain in self.proved_gains.own.items()})

    def proof(self) -> Faults:
        if "proof" not in self.record:
            yield "the record has no proof, which the rule optimal needs"
            return
        try:
            _ = self.proved_gains
        except Fault as fault:
            yield str(fault)
        else:
            yield from differences("proof", self.record["proof"], {"upper_bound": self.amount(self.surplus)})

    def gain(self, bid: int) -> int:
        """How much less a winner pays than it offered, or how much more it is paid than it asked."""
        return self.proved_gains.own[bid]

    def value(self, bid: int) -> int:
        return self.worth[bid][0] if bid in self.winners else 0

    def payment(self, bid: int) -> int:
        return self.payment_at(bid, self.gain(bid)) if bid in self.winners else 0

    def payment_at(self, bid: int, gain: int) -> int:
        return self.value(bid) + gain if self.tender else self.value(bid) - gain

    @cached_property
    def vcg_payments(self) -> dict[int, int] | None:
        """What VCG would have charged each winner, where the record must state that."""
        gains = self.proved_gains.under_vcg if "payments" in self.auction else None
        return None if gains is None else {bid: self.payment_at(bid, gain) for bid, gain in gains.items()}

    def optional_amounts(self, place: str, stated: Json, true: dict[str, int | None]) -> Faults:
        """Compare amounts that must be left out where the true one is None."""
        amounts = {field: None if amount is None else self.amount(amount) for field, amount in true.items()}
        return differences(place, dict.fromkeys(true) | stated, amounts)

    def payments(self) -> Faults:
        for bid, each in enumerate(self.outcomes):
            is_single = len(self.numbers[bid]) == 1 and not has_volumes(each) and self.payment_rule == "vcg"
            true = {
                "payment": self.payment(bid),
                "critical_value": self.payment(bid) if is_single and bid in self.winners else None,
                "awarded_value": self.value(bid) if "times" in each or "discounts" in each else None,
                "vcg_payment": (self.vcg_payments or {}).get(bid),
            }
            yield from self.optional_amounts(self.label(bid), each, true)

    def totals(self) -> Faults:
        supply, units = self.market.supply, self.award_market.sold({bid: self.times[bid] for bid in self.winners})
        sold = {good: units[number] for number, good in enumerate(supply)}
        yield from self.total_faults(sum(map(self.payment, self.winners)), {"sold": sold})
        vcg_revenue = None if self.vcg_payments is None else sum(self.vcg_payments.values())
        yield from self.optional_amounts("result", self.result, self.stated_surplus() | {"vcg_revenue": vcg_revenue})
        missing = {good: supply[good] - sold[good] for good in supply if sold[good] < supply[good]}
        true = {"missing": missing if self.tender and self.payment_rule == "bid" else None}
        yield from differences("result", {"missing": None} | self.result, true)

    def stated_surplus(self) -> dict[str, int | None]:
        return {"surplus": self.surplus if has_surplus(self.auction) else None}

    def figures(self, bound: int) -> Json:
        amounts = {"welfare": self.welfare, "upper_bound": bound}
        return {field: self.amount(amount) for field, amount in amounts.items()} | ratio_figures(self.surplus, bound)

    def bound_and_guarantee(self) -> Faults:
        true = self.figures(self.surplus) | {"guarantee": 1, "method": "proof", "prices": None}
        yield from differences("certificate", self.certificate, true)
        yield from self.optional_amounts("certificate", self.certificate, self.stated_surplus())

    def efficiency(self) -> str:
        total = f"The {'cost' if self.tender else 'welfare'} is {self.result['welfare']}"
        within = " within the award rules" if self.auction.get("award_rules", {}).keys() - {"cover"} else ""
        if self.cover:
            return f"{total}. No award{within} buys more units, and none of as many is better."
        surplus, bound = self.result["surplus"], self.certificate["upper_bound"]
        best = f"which is the best possible{within}" if bound == surplus else f"and no allocation passes {bound}"
        return f"{total} and the surplus is {surplus}, {best}."

    def notes(self) -> Iterator[str]:
        yield from super().notes()
        if missing := self.result.get("missing"):
            yield f"Note: not everything was bought. Missing: {shown(missing)}."
        if "payments" in self.auction:
            yield PAYMENTS[self.payment_rule].meaning


def _times(outcome: Json) -> Iterator[tuple[int, int]]:
    """Yield the position and the times of each offer that an outcome says it won."""
    return zip(outcome["awarded"], outcome.get("times", repeat(1)), strict=False)


class FallbackAudit(OptimalAudit):
    """The checks after the fallback, where each offer is a bid of its surplus under greedy-1."""

    def checks(self) -> Checks:
        return [check for check in super().checks() if check[0] != "proof" or "proof" in self.record]

    @cached_property
    def groups(self) -> list[str | None]:
        """For each offer, its group as a good. No real good has a line feed in its name."""
        pairs = zip(self.bidders, self.offers, strict=True)
        return [offer.get("group") and f"{bid}\n{offer['group']}" for bid, offer in pairs]

    @cached_property
    def greedy(self) -> Goods:
        supplies = self.market.supply | dict.fromkeys(filter(None, self.groups), 1)
        goods = [
            {"name": name, "supply": units, "reserve": "0", "reference_price": None} for name, units in supplies.items()
        ]
        bids = [
            {"bundle": each["bundle"] | ({group: 1} if group else {}), "value": written(self.surplus_of(offer), 0)}
            for offer, (each, group) in enumerate(zip(self.offers, self.groups, strict=True))
        ]
        return Goods(self.auction | {"rule": "greedy-1", "decimals": 0, "goods": goods}, bids)

    def allocation(self) -> Faults:
        if not self.allows_fallback:
            yield "the fallback cannot decide volumes, limits, discounts, award rules or a choice of payments"
            return
        yield from super().allocation()
        for bid, numbers in enumerate(self.numbers):
            awarded = [position for position, offer in enumerate(numbers) if self.greedy.allocation(offer)["won"]]
            yield from self.mismatches(bid, {"awarded": awarded})

    def proof(self) -> Faults:
        yield "the fallback's outcome has no proof"

    def gain(self, bid: int) -> int:
        return sum(self.surplus_of(offer) - self.greedy.threshold(offer) for offer in self.awarded[bid])

    def gains(self, costs: list[int], parts: int) -> int:
        """Add up what the offers gain over these costs. Of each group, only the offer that gains most counts."""
        most: dict[object, int] = {}
        for offer, (group, cost) in enumerate(zip(self.groups, costs, strict=True)):
            most[group or offer] = max(most.get(group or offer, 0), self.surplus_of(offer) * parts - cost)
        return sum(most.values())

    def bound_and_guarantee(self) -> Faults:
        if self.certificate["prices"] is None or self.certificate["method"] == "proof":
            yield "certificate: after the fallback it must have prices, and the method that found them"
        elif faults := list(self.price_faults()):
            yield from faults
        else:
            true = self.figures(self.upper_bound()) | {"guarantee": None, "surplus": self.amount(self.surplus)}
            yield from differences("certificate", {"surplus": None} | self.certificate, true)
