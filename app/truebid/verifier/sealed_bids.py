"""Decides whether the text in an envelope is a valid bid, and writes it as the record would.

The service may call an envelope void only where this does. Otherwise it could drop a bid after seeing the others.
"""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal
from functools import cache
from heapq import heappop, heappush

from .exact import ticks, written
from .layout import MAX_OFFERS_IN_BID, Json

MAX_TICKS, MAX_CEILING, MAX_UNITS, MAX_TOTAL_UNITS = 10**15, 10**18, 10**9, 10**14
MAX_LIMITS, MAX_DISCOUNTS = 1_000, 20
FIELDS = ("bundle", "offers", "source", "target", "demand", "value", "up_to", "at_least", "limits", "discounts")
"""All that an envelope can say."""

_AMOUNT = re.compile(r"([+-]?)([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]+))?")
_NAME = re.compile("[^\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]{1,200}")
_VOLUME = ("up_to", "at_least")


class _NoBid(Exception):
    pass


def _need(condition: object) -> None:
    if not condition:
        raise _NoBid


class BidReader:
    """Reads bids under one auction's terms, which must have no faults."""

    def __init__(self, terms: Json) -> None:
        self.terms, self.tender = terms, "direction" in terms
        self.goods = {good["name"]: good for good in terms.get("goods", ()) if "choice" not in good}
        self.places = {name: place for place, name in enumerate(self.goods)}
        self.widths = cache(self._widths)

    def read(self, text: bytes) -> Json:
        """Return the bid's fields as an outcome has them, or None if the text holds no valid bid."""
        try:
            bid = json.loads(text.decode().removeprefix("\ufeff"), parse_float=Decimal, object_pairs_hook=_object)
        except (ValueError, ArithmeticError, RecursionError, _NoBid):
            return None
        try:
            if "network" in self.terms:
                return self._demand(_fields(bid, ("source", "target", "value"), ("demand",)))
            if self.terms["rule"] != "optimal":
                return self._offer(_fields(bid, ("bundle", "value")))
            return self._offers(bid) | self._conditions(bid)
        except _NoBid:
            return None

    def _offers(self, bid: Json) -> Json:
        if type(bid) is not dict or "offers" not in bid:
            return self._offer(_fields(bid, ("bundle", "value"), (*_VOLUME, "limits", "discounts")))
        listed = _fields(bid, ("offers",), ("limits", "discounts"))["offers"]
        _need(_list(listed, self.terms.get("max_offers", MAX_OFFERS_IN_BID)))
        offers = [_fields(each, ("bundle", "value"), (*_VOLUME, "group")) for each in listed]
        groups = [None if each.get("group") is None else _name(each["group"]) for each in offers]
        return {"offers": [self._offer(each) | {"group": group} for each, group in zip(offers, groups, strict=True)]}

    def _offer(self, offer: Json) -> Json:
        given = offer["bundle"]
        _need(type(given) in (dict, list))
        pairs = list(given.items()) if type(given) is dict else [(name, 1) for name in given]
        bundle = {self._good(name): _whole(quantity) for name, quantity in pairs}
        _need(0 < len(bundle) == len(pairs) <= (self.terms["max_bundle_size"] or len(pairs)))
        volume = {field: _whole(offer[field]) for field in _VOLUME if offer.get(field) is not None}
        least, most = volume.get("at_least", 1), volume.get("up_to", 1)
        _need(least <= most)
        for good, quantity in bundle.items():
            _need(least * quantity <= self.goods[good]["supply"])
            _need(most * quantity <= (self.terms["max_quantity"] or most * quantity))
        value, reserves = (
            _amount(offer["value"], self.terms["decimals"]),
            [self.goods[good]["reserve"] for good in bundle],
        )
        reserve = sum(ticks(each) * quantity for each, quantity in zip(reserves, bundle.values(), strict=True))
        if not self.tender:
            _need(value >= reserve)
        elif all(map(ticks, reserves)):  # a tender that must cover its needs can have goods with no ceiling
            _need(value <= reserve <= MAX_CEILING)
        return {"bundle": bundle, "value": written(value, self.terms["decimals"]), **volume}

    def _conditions(self, bid: Json) -> Json:
        limits, discounts = [], []
        for limit in _list(bid.get("limits"), MAX_LIMITS):
            at_most = _whole(_fields(limit, ("at_most",), ("goods",))["at_most"], 0, MAX_TOTAL_UNITS)
            limits.append(self._scope(limit) | {"at_most": at_most})
        for discount in _list(bid.get("discounts"), MAX_DISCOUNTS if self.tender else 0):
            start = _whole(_fields(discount, ("from", "percent"), ("goods",))["from"], 1, MAX_TOTAL_UNITS)
            _need(0 < (share := _amount(discount["percent"], 4)) < 100 * 10**4)
            percent = written(share, 4).rstrip("0").rstrip(".")
            discounts.append(self._scope(discount) | {"from": start, "percent": percent})
        return {field: listed for field, listed in (("limits", limits), ("discounts", discounts)) if listed}

    def _scope(self, condition: Json) -> Json:
        if (names := condition.get("goods")) is None:
            return {}
        goods = set(map(self._good, _list(names, len(self.goods))))
        _need(0 < len(goods) == len(names))
        return {"goods": sorted(goods, key=self.places.__getitem__)}

    def _good(self, name: Json) -> str:
        _need((good := _name(name)) in self.goods)
        return good

    def _demand(self, bid: Json) -> Json:
        source, target, demand = _name(bid["source"]), _name(bid["target"]), _whole(bid.get("demand", 1))
        _need(source != target and demand <= (self.terms["max_quantity"] or demand))
        _need(demand <= self.widths(source).get(target, 0))
        value = _amount(bid["value"], self.terms["decimals"])
        _need(value >= demand * ticks(self.terms["network"]["reserve"]))
        return {"source": source, "target": target, "demand": demand, "value": written(value, self.terms["decimals"])}

    def _widths(self, source: str) -> dict[str, int]:
        """Return the most that one path can carry from the source to each node that it reaches."""
        network, exits = self.terms["network"], defaultdict(list)
        room = {node["name"]: node["capacity"] or MAX_UNITS for node in network["nodes"]}
        for link in network["links"]:
            ends = link["source"], link["target"]
            for start, end in [ends] if network["directed"] else [ends, ends[::-1]]:
                exits[start].append((end, min(link["capacity"] or MAX_UNITS, room[start], room[end])))
        widths, widest_first = dict[str, int](), [(-MAX_UNITS, source)]
        while widest_first:
            negated, node = heappop(widest_first)
            if node not in widths:
                widths[node] = -negated
                for end, width in exits[node]:
                    heappush(widest_first, (-min(width, widths[node]), end))
        return widths


def _object(pairs: list[tuple[str, Json]]) -> Json:
    _need(len(document := dict(pairs)) == len(pairs))
    return document


def _fields(document: Json, required: Collection[str], optional: Collection[str] = ()) -> Json:
    _need(type(document) is dict and set(required) <= document.keys() <= {*required, *optional})
    return document


def _list(items: Json, most: int) -> list[Json]:
    _need(items is None or (type(items) is list and len(items) <= most))
    return items or []


def _name(text: Json) -> str:
    _need(type(text) is str and text.strip() and len(text) <= 800)
    _need(_NAME.fullmatch(name := unicodedata.normalize("NFC", text)))
    return name


def _whole(number: Json, least: int = 1, most: int = MAX_UNITS) -> int:
    _need(type(number) in (int, Decimal) and least <= number <= most and number == int(number))
    return int(number)


def _amount(amount: Json, decimals: int) -> int:
    """Read a number or a decimal string as ticks, with no rounding."""
    _need(type(amount) in (str, int, Decimal) and len(text := str(amount)) <= 400)
    if not (match := _AMOUNT.fullmatch(text)) or not match[2] + match[3]:
        raise _NoBid
    digits, shift = int(match[2] + match[3]), int(match[4] or 0) - len(match[3]) + decimals
    if not digits:
        return 0
    _need(match[1] != "-" and abs(shift) <= 500)
    count, rest = divmod(digits * 10 ** max(shift, 0), 10 ** max(-shift, 0))
    _need(not rest and count <= MAX_TICKS)
    return int(count)
