"""The claims of a record under the rule optimal. Offers are numbered from 0 through all bids, in order of arrival."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from .checks import MAX_TICKS, Audit, Checks, Faults, differences, ratio_figures
from .exact import ticks, written
from .goods import Goods
from .layout import MAX_OFFERS, MAX_OFFERS_IN_BID, Json, is_optimal, shown
from .proofs import Fault, Offer, Totals, check_optimum


def audit_of(record: Json) -> Audit:
    """The checks of a record with the right layout, whatever its rule."""
    if not is_optimal(record["auction"]):
        return Audit(record)
    return FallbackAudit(record) if "fallback" in record["result"] else OptimalAudit(record)


class OptimalAudit(Audit):
    """The record says who wins, and its proof must show that nothing is better, with each winner and without it."""

    def __init__(self, record: Json) -> None:
        super().__init__(record)
        self.tender = "direction" in self.auction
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
        for good in self.auction["goods"]:
            if self.tender and not ticks(good["reserve"]):
                yield f"good {shown(good['name'])} has no reserve above 0, which a tender needs"
            if "choice" in good:
                yield f"good {shown(good['name'])} is a choice good, which serves only a greedy rule"

    def bids(self) -> Faults:
        yield from super().bids()
        if len(self.offers) > MAX_OFFERS:
            yield f"there are {len(self.offers):,} offers, but the limit is {MAX_OFFERS:,}"

    def ask_faults(self) -> Iterator[tuple[int, str]]:
        most = self.auction.get("max_offers", MAX_OFFERS_IN_BID)
        for bid, numbers in enumerate(self.numbers):
            if not 1 <= len(numbers) <= most:
                yield bid, f"has {len(numbers):,} offers, but must have from 1 to {most:,}"
            for position, offer in enumerate(numbers):
                yield from ((bid, f"in offer {position + 1} {fault}") for fault in self.offer_faults(offer))

    def offer_faults(self, offer: int) -> Faults:
        value = self.offers[offer]["value"]
        if faults := list(self.market.bid_faults(offer)):
            yield from faults
        elif self.surplus_of(offer) < 0:
            verb, limit = ("asks", "ceiling") if self.tender else ("offers", "reserve")
            yield f"{verb} {value}, but its {limit} is {self.amount(self.market.reserve(offer))}"
        if ticks(value) > MAX_TICKS:
            yield f"offers {value}, but the limit is {self.amount(MAX_TICKS)}"

    def surplus_of(self, offer: int) -> int:
        gain = self.market.values[offer] - self.market.reserve(offer)
        return -gain if self.tender else gain

    def line_ends(self) -> Iterator[object]:
        return (" ".join(map(str, [ticks(each["payment"]), *each["awarded"]])) for each in self.outcomes)

    def allocation(self) -> Faults:
        for bid, each in enumerate(self.outcomes):
            awarded = each["awarded"]
            if awarded != sorted(set(awarded)) or max(awarded, default=-1) >= len(self.numbers[bid]):
                yield f"{self.label(bid)}: awarded must list positions of its offers in rising order"
            yield from self.mismatches(bid, {"won": bool(awarded)})
            if ("fallback" in each) != ("fallback" in self.result):
                yield f"{self.label(bid)} must have the field fallback if, and only if, the result has"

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
    def welfare(self) -> int:
        return sum(self.market.values[offer] for offer in self.won)

    @cached_property
    def surplus(self) -> int:
        return sum(map(self.surplus_of, self.won))

    @cached_property
    def proved(self) -> Totals:
        numbers = {good: number for number, good in enumerate(self.market.supply)}
        offers = [
            Offer(
                bid,
                each.get("group"),
                {numbers[good]: units for good, units in each["bundle"].items()},
                self.surplus_of(offer),
            )
            for offer, (bid, each) in enumerate(zip(self.bidders, self.offers, strict=True))
        ]
        steps = {field: part for field, part in self.record["proof"].items() if field != "upper_bound"}
        return check_optimum(list(self.market.supply.values()), offers, self.won, steps)

    def proof(self) -> Faults:
        if "proof" not in self.record:
            yield "the record has no proof, which the rule optimal needs"
            return
        try:
            yield from differences("proof", self.record["proof"], {"upper_bound": self.amount(self.proved.surplus)})
        except Fault as fault:
            yield str(fault)

    def gain(self, bid: int) -> int:
        """How much less a winner pays than it offered, or how much more it is paid than it asked."""
        return self.proved.surplus - self.proved.without[bid]

    def payment(self, bid: int) -> int:
        if not self.awarded[bid]:
            return 0
        value = sum(self.market.values[offer] for offer in self.awarded[bid])
        return value + self.gain(bid) if self.tender else value - self.gain(bid)

    def payments(self) -> Faults:
        for bid, numbers in enumerate(self.numbers):
            payment = self.amount(self.payment(bid))
            critical = payment if self.awarded[bid] and len(numbers) == 1 else None
            yield from self.mismatches(bid, {"payment": payment, "critical_value": critical})

    def totals(self) -> Faults:
        sold = Counter(dict.fromkeys(self.market.supply, 0))
        for offer in self.won:
            sold.update(self.offers[offer]["bundle"])
        yield from self.total_faults(sum(map(self.payment, self.winners)), {"sold": sold})
        yield from differences("result", self.result, {"surplus": self.amount(self.surplus)})

    def figures(self, bound: int) -> Json:
        amounts = {"welfare": self.welfare, "surplus": self.surplus, "upper_bound": bound}
        return {field: self.amount(amount) for field, amount in amounts.items()} | ratio_figures(self.surplus, bound)

    def bound_and_guarantee(self) -> Faults:
        true = self.figures(self.surplus) | {"guarantee": 1, "method": "proof", "prices": None}
        yield from differences("certificate", self.certificate, true)

    def efficiency(self) -> str:
        total = "cost" if self.tender else "welfare"
        figures = f"The {total} is {self.result['welfare']} and the surplus is {self.result['surplus']}"
        bound = self.certificate["upper_bound"]
        best = "which is the best possible" if bound == self.result["surplus"] else f"and no allocation passes {bound}"
        return f"{figures}, {best}."


class FallbackAudit(OptimalAudit):
    """Each offer is a bid of its surplus under greedy-1, with a good of supply 1 for each group."""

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
        yield from super().allocation()
        for bid, numbers in enumerate(self.numbers):
            awarded = [position for position, offer in enumerate(numbers) if self.greedy.allocation(offer)["won"]]
            yield from self.mismatches(bid, {"awarded": awarded})

    def proof(self) -> Faults:
        yield "the fallback's outcome has no proof"

    def gain(self, bid: int) -> int:
        return sum(self.surplus_of(offer) - self.greedy.threshold(offer) for offer in self.awarded[bid])

    def gains(self, costs: list[int], parts: int) -> int:
        """Of each group, only the offer that gains most counts."""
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
            yield from differences(
                "certificate", self.certificate, self.figures(self.upper_bound()) | {"guarantee": None}
            )
