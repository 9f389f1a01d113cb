"""The claims that a record makes. Each check yields one sentence for each false claim that it finds."""

import json
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from fractions import Fraction
from functools import cache, cached_property
from hashlib import sha256
from itertools import compress, count, repeat, starmap
from math import ceil
from operator import contains, ge, gt, is_, is_not, itemgetter, lt, ne

from .exact import MILLION, ticks, written
from .goods import Goods
from .layout import BOUND_SECTIONS, CONDITION_FIELDS, VOLUME_FIELDS, Json, is_optimal, repeated, shown, unknown_terms
from .network import Network
from .proofs import Fault, Offer, check_bound
from .sealing import SealedAudit

Faults = Iterator[str]
BID_FIELDS: tuple[str, ...] = ("id", "placed_at", "value", "bundle", "offers", "source", "target", "demand")
BID_FIELDS += (*VOLUME_FIELDS, *CONDITION_FIELDS)
ENVELOPE_FIELDS = ("id", "placed_at", "holder", "digest", "tags")
"""What the receipt of an envelope binds."""
Checks = list[tuple[str, Callable[[], Faults], tuple[str, ...]]]
MAX_TICKS = 10**15

_canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode


def canonical(value: Json) -> bytes:
    return _canonical(value).encode()


def without(fields: Json, *names: str) -> Json:
    return {name: value for name, value in fields.items() if name not in names}


def differences(place: str, stated: Json, true: Json) -> Faults:
    """Compares the fields that `true` has."""
    for field, value in true.items():
        if stated[field] != value:
            yield f"{place}: {field} is {shown(stated[field])}, but should be {shown(value)}"


def odd_names(place: str, stated: Json, true: Json) -> list[str]:
    odd = sorted(stated.keys() ^ true.keys())
    return [f"{place} {'lacks' if name in true else 'should not list'} {shown(name)}" for name in odd]


def where(compare: Callable[[Json, Json], bool], left: Iterable[Json], right: Iterable[Json]) -> Iterator[int]:
    """Yield the places at which the comparison of two columns is true."""
    return compress(count(), map(compare, left, right))


def receipts_of(auction: Json, outcomes: list[Json]) -> Iterator[str]:
    """The receipt that each of these outcomes should have. They must have the right layout."""
    # The terms can be megabytes long, so the start that all receipts share is hashed once.
    start = sha256(
        f"[{_canonical(auction['id'])},{_canonical(without(auction, 'id', 'status', 'closes_at'))},".encode()
    )
    as_field = cache(lambda good, units: f"{_canonical(good)}:{units}")
    bound = ENVELOPE_FIELDS if "sealing" in auction else BID_FIELDS
    plain_bundles = auction.keys().isdisjoint(("network", "sealing")) and not is_optimal(auction)
    for each in outcomes:
        if plain_bundles:  # the same text as below, several times sooner; the layout leaves nothing else to escape
            bundle = ",".join(starmap(as_field, sorted(each["bundle"].items())))
            rest = f'"id":"{each["id"]}","placed_at":"{each["placed_at"]}","value":"{each["value"]}"'
            bid = f'{{"bundle":{{{bundle}}},{rest}}}'
        else:
            bid = _canonical({field: each[field] for field in bound if field in each})
        receipt = start.copy()
        receipt.update(f'{bid},"{each["salt"]}"]'.encode())
        yield receipt.hexdigest()


def receipt_of(auction: Json, outcome: Json) -> str:
    return next(receipts_of(auction, [outcome]))


def ratio_figures(reached: int, bound: int) -> Json:
    """Return `ratio` and `efficiency` as the record writes them: the nearest doubles to six places."""
    ratio = ceil(Fraction(MILLION * bound, reached)) if reached else MILLION
    return {"ratio": ratio / MILLION, "efficiency": (MILLION * reached // bound if reached else MILLION) / MILLION}


class Audit:
    """The checks of a record under a greedy rule. It must have the right layout."""

    def __init__(self, record: Json) -> None:
        self.record, self.auction, self.outcomes = record, record["auction"], record["outcomes"]
        self.result, self.certificate = record["result"], record["certificate"]
        self.removed = {each["receipt"]: each["reason"] for each in record.get("removed", ())}
        self.sealed = SealedAudit(record) if "sealing" in self.auction else None

    @cached_property
    def market(self) -> Goods | Network:
        return (Network if "network" in self.auction else Goods)(self.auction, self.outcomes)

    def checks(self) -> Checks:
        """Each check's name, the check, and the earlier checks that must hold before it can run."""
        valid = ("terms", "bids")
        checks: Checks = [
            ("terms", self.terms, ()),
            ("bids", self.bids, ("terms",)),
            ("receipts", self.receipts, ()),
            ("digests", self.digests, ()),
            *self.sealing_checks(),
            ("allocation", self.allocation, valid),
            ("payments", self.payments, valid),
            ("totals", self.totals, valid),
            ("certificate", self.bound_and_guarantee, valid),
        ]
        return [*checks, ("proof", self.proof, valid)] if "proof" in self.record else checks

    def sealing_checks(self) -> Checks:
        if not self.sealed:
            return []
        return [("list", self.sealed.list_faults, ()), ("envelopes", self.sealed.opening_faults, ("terms", "list"))]

    def label(self, bid: int) -> str:
        outcome = self.outcomes[bid]
        bidder = f", bidder {shown(outcome['bidder'])}" if outcome["bidder"] else ""
        return f"bid {bid + 1} (id {outcome['id']}{bidder})"

    def amount(self, count: int) -> str:
        return "-" * (count < 0) + written(abs(count), self.auction["decimals"])

    def column(self, field: str) -> list[Json]:
        return list(map(itemgetter(field), self.outcomes))

    def terms(self) -> Faults:
        yield from self.market.terms_faults()
        for term in sorted(self.auction.keys() & {"direction", "max_offers", "payments", "award_rules"}):
            yield f"{term} is a term of the rule optimal for goods"
        for good in self.auction.get("goods", ()):
            if "choice" in good and (good["supply"] != 1 or ticks(good["reserve"])):
                yield f"the choice good {shown(good['name'])} must have a supply of 1 and no reserve"

    def bids(self) -> Faults:
        faults = sorted([*self.ask_faults(), *self.arrival_faults()], key=itemgetter(0))
        yield from (f"{self.label(bid)} {fault}" for bid, fault in faults)
        for receipt in repeated(each["receipt"] for each in self.record.get("removed", ())):
            yield f"the receipt {receipt} is listed twice as removed"

    def ask_faults(self) -> Iterator[tuple[int, str]]:
        market, faulty = self.market, set()
        for bid in market.doubtful_bids():
            for fault in market.bid_faults(bid):
                faulty.add(bid)
                yield bid, fault
        for bid in where(lt, market.values, market.bid_reserves):
            if bid not in faulty:
                yield (
                    bid,
                    f"offers {self.outcomes[bid]['value']}, but its reserve is {self.amount(market.reserve(bid))}",
                )
        for bid in where(gt, market.values, repeat(MAX_TICKS)):
            yield bid, f"offers {self.outcomes[bid]['value']}, but the limit is {self.amount(MAX_TICKS)}"
        choices = {good["name"] for good in self.auction.get("goods", ()) if "choice" in good}
        for bid, outcome in enumerate(self.outcomes if choices else ()):
            if not outcome["imported"] and not choices.isdisjoint(outcome["bundle"]):
                yield bid, "asks for a choice good, which only an imported bid can"

    def arrival_faults(self) -> Iterator[tuple[int, str]]:
        closes_at, placed_at = self.auction["closes_at"], self.column("placed_at")
        times = list(map(datetime.fromisoformat, placed_at))
        for bid in where(lt, times, [*times[:1], *times]):
            yield bid, f"was placed at {placed_at[bid]}, but is listed after a bid placed at {placed_at[bid - 1]}"
        for bid in where(ge, times, repeat(datetime.fromisoformat(closes_at))) if closes_at else ():
            yield bid, f"was placed at {placed_at[bid]}, but the auction closed at {closes_at}"
        for bid in where(is_not if self.record["names_salt"] is None else is_, self.column("bidder"), repeat(None)):
            yield bid, "must have a bidder's name if, and only if, the record has a names_salt"
        for bid in where(contains, repeat(self.removed), self.column("receipt")) if self.removed else ():
            yield bid, "is also listed as removed"
        for field in ("id", "bidder"):
            column, first_with = self.column(field), dict[str, int]()
            for bid, value in enumerate(column if len(set(column)) < len(column) else ()):
                if value and (first := first_with.setdefault(value, bid)) != bid:
                    yield bid, f"has the same {field} as {self.label(first)}"

    def mismatches(self, bid: int, true: Json) -> list[str]:
        outcome = self.outcomes[bid]
        return [] if true.items() <= outcome.items() else list(differences(self.label(bid), outcome, true))

    def receipts(self) -> Faults:
        receipts = list(receipts_of(self.auction, self.outcomes))
        for bid in where(ne, self.column("receipt"), receipts):
            yield from self.mismatches(bid, {"receipt": receipts[bid]})
        void = self.record.get("void", [])
        for each, receipt in zip(void, receipts_of(self.auction, void), strict=True):
            yield from differences(f"the void envelope {each['digest']}", each, {"receipt": receipt})

    def digests(self) -> Faults:
        if salt := self.record["names_salt"]:
            names = "\n".join([salt, *(name or "" for name in self.column("bidder"))])
            yield from differences("result", self.result, {"names_digest": sha256(names.encode()).hexdigest()})
        result = without(self.result, "record_digest")
        certificate = without(self.certificate, "ratio", "efficiency", "guarantee")
        sections = {name: self.record[name] for name in BOUND_SECTIONS if name in self.record}
        further = filter(None, [self.record.get("removed"), sections])
        digest = sha256(canonical([self.record["format"], self.auction, result, certificate, *further]))
        columns = map(self.column, ("receipt", "imported", "token_replacements", "won"))
        digest.update("".join(map("\n%s %d %d %d %s".__mod__, zip(*columns, self.line_ends(), strict=True))).encode())
        yield from differences("result", self.result, {"record_digest": digest.hexdigest()})

    def line_ends(self) -> Iterator[object]:
        """What follows `won` in each outcome's line of the digest."""
        critical_values = map(ticks, self.column("critical_value"))
        if "network" not in self.auction:
            return critical_values
        links = {link["name"]: place for place, link in enumerate(self.auction["network"]["links"])}
        paths = (map(links.get, path or ()) for path in self.column("path"))
        return (" ".join(map(str, [value, *path])) for value, path in zip(critical_values, paths, strict=True))

    def allocation(self) -> Faults:
        bids = range(len(self.outcomes))
        for bid in (
            bids if "network" in self.auction else where(ne, self.column("won"), map(self.winners.__contains__, bids))
        ):
            yield from self.mismatches(bid, self.market.allocation(bid))

    @cached_property
    def winners(self) -> set[int]:
        return self.market.winners

    @cached_property
    def welfare(self) -> int:
        return sum(self.market.values[winner] for winner in self.winners)

    def critical_value(self, bid: int) -> int:
        return max(self.market.threshold(bid), self.market.reserve(bid))

    def payments(self) -> Faults:
        critical_values = map(max, self.market.thresholds, self.market.bid_reserves)
        stated, nothing = self.column("critical_value"), self.amount(0)
        due = [amount if bid in self.winners else nothing for bid, amount in enumerate(stated)]
        for bid in sorted({*where(ne, map(ticks, stated), critical_values), *where(ne, self.column("payment"), due)}):
            critical = self.amount(self.critical_value(bid))
            true = {"critical_value": critical, "payment": critical if bid in self.winners else nothing}
            yield from self.mismatches(bid, true)

    def totals(self) -> Faults:
        yield from self.total_faults(sum(map(self.critical_value, self.winners)), self.market.sold())

    def total_faults(self, revenue: int, sales: dict[str, dict[str, int]]) -> Faults:
        true: Json = {"bids": len(self.outcomes), "winners": len(self.winners)}
        true |= {"welfare": self.amount(self.welfare), "revenue": self.amount(revenue)}
        yield from differences("result", self.result, true)
        for field, sold in sales.items():
            place = f"result.{field}"
            yield from odd_names(place, self.result[field], sold) or differences(place, self.result[field], sold)
        stated, least = self.result["token_replacements"], sum(self.column("token_replacements"))
        if stated < least:
            yield f"result: token_replacements is {stated}, but should be at least {least}"

    def price_faults(self) -> Faults:
        for field, capacities in self.market.capacities().items():
            yield from odd_names(f"certificate.{field}", self.certificate[field], capacities)
            for name, price in self.certificate[field].items():
                if capacities.get(name) == 0 and price != "0":
                    yield f'certificate.{field}: {name} is {shown(price)}, but should be "0", as it has no capacity'

    def upper_bound(self) -> int:
        """Return what the prices prove: all that is for sale at them, plus what each bid offers above them."""
        stock = self.market.capacities()
        places = max(len(price.partition(".")[2]) for field in stock for price in self.certificate[field].values())
        parts = 10**places  # counting in this many parts of a tick makes every price a whole number
        scale = parts * 10 ** self.auction["decimals"]
        prices = {
            field: {name: int(Fraction(price) * scale) for name, price in self.certificate[field].items()}
            for field in stock
        }
        bound = sum(units * prices[field][name] for field in stock for name, units in stock[field].items())
        return int((bound + self.gains(self.market.costs(prices), parts)) // parts)

    def gains(self, costs: list[int], parts: int) -> int:
        gains = [value * parts - cost for value, cost in zip(self.market.values, costs, strict=True)]
        return sum([gain for gain in gains if gain > 0])

    def bound_and_guarantee(self) -> Faults:
        if faults := list(self.price_faults()):
            yield from faults
            return
        welfare, bound, guarantee = self.welfare, self.upper_bound(), self.market.guarantee()
        ratio = ceil(Fraction(MILLION * bound, welfare)) if welfare else MILLION
        true: Json = {"welfare": self.amount(welfare), "upper_bound": self.amount(bound)}
        true |= ratio_figures(welfare, bound) | {"guarantee": guarantee and guarantee / MILLION}
        yield from differences("certificate", self.certificate, true)
        if guarantee and ratio > guarantee:
            yield f"certificate: the ratio {written(ratio, 6)} exceeds the guarantee {written(guarantee, 6)}"

    def proof(self) -> Faults:
        if not isinstance(market := self.market, Goods):
            yield "a network has no proof by cases"
            return
        numbers = {good: number for number, good in enumerate(market.supply)}
        offers = [
            Offer(bid, None, {numbers[good]: units for good, units in bundle.items()}, value)
            for bid, (bundle, value) in enumerate(zip(market.bundles, market.values, strict=True))
        ]
        proof = self.record["proof"]
        try:
            check_bound(list(market.supply.values()), offers, ticks(proof["upper_bound"]), proof)
        except Fault as fault:
            yield str(fault)

    def efficiency(self) -> str:
        """What a record that holds proves of its allocation."""
        bounds = [each["upper_bound"] for each in (self.certificate, self.record.get("proof")) if each]
        least = min(bounds, key=ticks)
        return f"The welfare is {self.result['welfare']}, and no allocation is worth more than {least}."

    def notes(self) -> Iterator[str]:
        """What else a reader should know of a record that holds."""
        for term in map(shown, unknown_terms(self.auction)):
            yield f"Note: this verifier does not know the term {term}. The receipts bind it, but no check reads it."

    def bid_with(self, receipt: str) -> int | None:
        return next((bid for bid, outcome in enumerate(self.outcomes) if outcome["receipt"] == receipt), None)
