"""The claims that a record makes. Each check yields one sentence for each false claim that it finds."""

import json
from collections.abc import Callable, Iterator
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from math import ceil

from .exact import MILLION, ticks, written
from .goods import Goods
from .layout import Json, shown
from .network import Network

Faults = Iterator[str]
BID_FIELDS = ("id", "placed_at", "value", "bundle", "source", "target", "demand")


def canonical(value: Json) -> bytes:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()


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


class Audit:
    """The checks of one record, which must have the right layout."""

    def __init__(self, record: Json) -> None:
        self.record, self.auction, self.outcomes = record, record["auction"], record["outcomes"]
        self.result, self.certificate = record["result"], record["certificate"]
        self.market = (Network if "network" in self.auction else Goods)(self.auction, self.outcomes)

    def checks(self) -> list[tuple[str, Callable[[], Faults], tuple[str, ...]]]:
        """Each check's name, the check, and the earlier checks that must hold before it can run."""
        valid = ("terms", "bids")
        return [
            ("terms", self.market.terms_faults, ()),
            ("bids", self.bids, ("terms",)),
            ("receipts", self.receipts, ()),
            ("digests", self.digests, ()),
            ("allocation", self.allocation, valid),
            ("payments", self.payments, valid),
            ("totals", self.totals, valid),
            ("certificate", self.bound_and_guarantee, valid),
        ]

    def label(self, bid: int) -> str:
        outcome = self.outcomes[bid]
        bidder = f", bidder {shown(outcome['bidder'])}" if outcome["bidder"] else ""
        return f"bid {bid + 1} (id {outcome['id']}{bidder})"

    def amount(self, count: int) -> str:
        return written(count, self.auction["decimals"])

    def bids(self) -> Faults:
        closes_at, time = self.auction["closes_at"], datetime.fromisoformat
        first_with: dict[tuple[str, str], int] = {}
        for bid, outcome in enumerate(self.outcomes):
            faults = list(self.market.bid_faults(bid))
            if not faults and self.market.values[bid] < (reserve := self.market.reserve(bid)):
                faults.append(f"offers {outcome['value']}, but its reserve is {self.amount(reserve)}")
            if self.market.values[bid] > 10**15:
                faults.append(f"offers {outcome['value']}, but the limit is {self.amount(10**15)}")
            placed_at, before = outcome["placed_at"], self.outcomes[max(bid - 1, 0)]["placed_at"]
            if time(placed_at) < time(before):
                faults.append(f"was placed at {placed_at}, but is listed after a bid placed at {before}")
            if closes_at and time(placed_at) >= time(closes_at):
                faults.append(f"was placed at {placed_at}, but the auction closed at {closes_at}")
            if (outcome["bidder"] is None) != (self.record["names_salt"] is None):
                faults.append("must have a bidder's name if, and only if, the record has a names_salt")
            for field in ("id", "bidder"):
                if outcome[field] and (first := first_with.setdefault((field, outcome[field]), bid)) != bid:
                    faults.append(f"has the same {field} as {self.label(first)}")
            yield from (f"{self.label(bid)} {fault}" for fault in faults)

    def receipts(self) -> Faults:
        # The terms can be megabytes long, so the start that all receipts share is hashed once.
        terms = without(self.auction, "id", "status", "closes_at")
        start = sha256(b"[" + canonical(self.auction["id"]) + b"," + canonical(terms) + b",")
        for bid, outcome in enumerate(self.outcomes):
            fields, receipt = {field: outcome[field] for field in BID_FIELDS if field in outcome}, start.copy()
            receipt.update(canonical(fields) + b"," + canonical(outcome["salt"]) + b"]")
            yield from differences(self.label(bid), outcome, {"receipt": receipt.hexdigest()})

    def digests(self) -> Faults:
        if salt := self.record["names_salt"]:
            names = "\n".join([salt, *(outcome["bidder"] or "" for outcome in self.outcomes)])
            yield from differences("result", self.result, {"names_digest": sha256(names.encode()).hexdigest()})
        result = without(self.result, "record_digest")
        certificate = without(self.certificate, "ratio", "efficiency", "guarantee")
        digest = sha256(canonical([self.record["format"], self.auction, result, certificate]))
        links = {link["name"]: place for place, link in enumerate(self.auction.get("network", {}).get("links", ()))}
        for each in self.outcomes:
            words = [each["receipt"], int(each["imported"]), each["token_replacements"], int(each["won"])]
            words += [ticks(each["critical_value"]), *map(links.get, each.get("path") or ())]
            digest.update(f"\n{' '.join(map(str, words))}".encode())
        yield from differences("result", self.result, {"record_digest": digest.hexdigest()})

    def allocation(self) -> Faults:
        for bid, outcome in enumerate(self.outcomes):
            yield from differences(self.label(bid), outcome, self.market.allocation(bid))

    @cached_property
    def winners(self) -> set[int]:
        return {bid for bid in range(len(self.outcomes)) if self.market.allocation(bid)["won"]}

    @cached_property
    def welfare(self) -> int:
        return sum(self.market.values[winner] for winner in self.winners)

    def critical_value(self, bid: int) -> int:
        return max(self.market.threshold(bid), self.market.reserve(bid))

    def payments(self) -> Faults:
        for bid, outcome in enumerate(self.outcomes):
            critical = self.amount(self.critical_value(bid))
            true = {"critical_value": critical, "payment": critical if bid in self.winners else self.amount(0)}
            yield from differences(self.label(bid), outcome, true)

    def totals(self) -> Faults:
        welfare, revenue = self.amount(self.welfare), self.amount(sum(map(self.critical_value, self.winners)))
        true = {"bids": len(self.outcomes), "winners": len(self.winners), "welfare": welfare, "revenue": revenue}
        yield from differences("result", self.result, true)
        for field, sold in self.market.sold().items():
            place = f"result.{field}"
            yield from odd_names(place, self.result[field], sold) or differences(place, self.result[field], sold)
        stated, least = self.result["token_replacements"], sum(each["token_replacements"] for each in self.outcomes)
        if stated < least:
            yield f"result: token_replacements is {stated}, but should be at least {least}"

    def price_faults(self) -> Faults:
        for field, capacities in self.market.capacities().items():
            yield from odd_names(f"certificate.{field}", self.certificate[field], capacities)
            for name, price in self.certificate[field].items():
                if capacities.get(name) == 0 and price != "0":
                    yield f'certificate.{field}: {name} is {shown(price)}, but should be "0", as it has no capacity'

    def upper_bound(self) -> int:
        """No allocation is worth more than all that is for sale at the prices, plus what each bid offers above them."""
        stock = self.market.capacities()
        places = max(len(price.partition(".")[2]) for field in stock for price in self.certificate[field].values())
        parts = 10**places  # counting in this many parts of a tick makes every price a whole number
        scale = parts * 10 ** self.auction["decimals"]
        prices = {
            field: {name: int(Fraction(price) * scale) for name, price in self.certificate[field].items()}
            for field in stock
        }
        bound = sum(units * prices[field][name] for field in stock for name, units in stock[field].items())
        for value, cost in zip(self.market.values, self.market.costs(prices), strict=True):
            bound += max(0, value * parts - cost)
        return int(bound // parts)

    def bound_and_guarantee(self) -> Faults:
        if faults := list(self.price_faults()):
            yield from faults
            return
        welfare, bound, guarantee = self.welfare, self.upper_bound(), self.market.guarantee()
        ratio = ceil(Fraction(MILLION * bound, welfare)) if welfare else MILLION
        efficiency = MILLION * welfare // bound if welfare else MILLION
        true: Json = {"welfare": self.amount(welfare), "upper_bound": self.amount(bound)}
        # The record writes these three as the nearest doubles, which is what dividing Python's whole numbers gives.
        true |= {"ratio": ratio / MILLION, "efficiency": efficiency / MILLION}
        true |= {"guarantee": guarantee and guarantee / MILLION}
        yield from differences("certificate", self.certificate, true)
        if guarantee and ratio > guarantee:
            yield f"certificate: the ratio {written(ratio, 6)} exceeds the guarantee {written(guarantee, 6)}"

    def bid_with(self, receipt: str) -> int | None:
        return next((bid for bid, outcome in enumerate(self.outcomes) if outcome["receipt"] == receipt), None)
