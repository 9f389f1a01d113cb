"""Reads the volumes, limits, discounts and award rules of a record under the rule optimal."""

from collections.abc import Iterator
from fractions import Fraction

from . import awards
from .exact import ticks
from .layout import Json, repeated, shown

MAX_IN_A_BID = {"limits": 1_000, "discounts": 20, "tags": 20}


def has_surplus(auction: Json) -> bool:
    """Whether an award's surplus is defined, which in a tender takes a ceiling on every good."""
    return "direction" not in auction or all(ticks(good["reserve"]) for good in auction["goods"])


def rule_faults(auction: Json) -> Iterator[str]:
    rules, goods = auction.get("award_rules", {}), {good["name"] for good in auction["goods"]}
    if "cover" in rules and ("direction" not in auction or auction.get("payments") != "bid"):
        yield "cover is a rule only of a tender that is paid as bid"
    for kind in ("caps", "handicaps"):
        for number, rule in enumerate(rules.get(kind, ())):
            yield from (f"award_rules.{kind}[{number}] {fault}" for fault in _goods_faults(rule, goods))


def condition_faults(auction: Json, goods: set[str], bid: Json) -> Iterator[str]:
    """Yield what is wrong with a bid's limits, discounts and tags."""
    for field, most in MAX_IN_A_BID.items():
        if len(bid.get(field, ())) > most:
            yield f"has more than {most:,} {field}"
    if "discounts" in bid and "direction" not in auction:
        yield "has discounts, which only a tender takes"
    for kind in ("limit", "discount"):
        for number, condition in enumerate(bid.get(f"{kind}s", ()), 1):
            yield from (f"in {kind} {number} {fault}" for fault in _goods_faults(condition, goods))


def volume_faults(auction: Json, supply: dict[str, int], offer: Json) -> Iterator[str]:
    """Yield what is wrong with the volume of an offer whose bundle is sound."""
    least, most = offer.get("at_least", 1), offer.get("up_to", 1)
    if least > most:
        yield f"has a minimum of {least}, above its maximum of {most}"
    for good, quantity in offer["bundle"].items():
        if least * quantity > supply[good]:
            yield f"asks for at least {least * quantity} of {shown(good)}, but the supply is {supply[good]}"
        if auction["max_quantity"] and most * quantity > auction["max_quantity"]:
            yield f"asks for up to {most * quantity} of {shown(good)}, but max_quantity is {auction['max_quantity']}"


def _goods_faults(condition: Json, goods: set[str]) -> Iterator[str]:
    named = condition.get("goods", ())
    yield from (f"names {shown(good)}, which is no good of this auction" for good in named if good not in goods)
    yield from (f"names {shown(good)} twice" for good in repeated(named))


def market_of(auction: Json, outcomes: list[Json]) -> awards.Market:
    """The terms and the bids in ticks and numbers. They must have no faults."""
    numbers = {good["name"]: number for number, good in enumerate(auction["goods"])}

    def goods_of(condition: Json) -> awards.Goods:
        return frozenset(numbers[good] for good in condition["goods"]) if "goods" in condition else None

    def offer_of(offer: Json) -> awards.Offer:
        bundle = {numbers[good]: quantity for good, quantity in offer["bundle"].items()}
        volume = offer.get("up_to", 1), offer.get("at_least", 1)
        return awards.Offer(bundle, ticks(offer["value"]), *volume, offer.get("group"))

    def bid_of(bid: Json) -> awards.Bid:
        discounts = bid.get("discounts", ())
        return awards.Bid(
            [offer_of(offer) for offer in bid.get("offers", [bid])],
            [awards.Limit(each["at_most"], goods_of(each)) for each in bid.get("limits", ())],
            [awards.Discount(each["from"], Fraction(each["percent"]), goods_of(each)) for each in discounts],
            frozenset(bid.get("tags", ())),
        )

    rules, counts_reserves = auction.get("award_rules", {}), has_surplus(auction)
    return awards.Market(
        supplies=[good["supply"] for good in auction["goods"]],
        reserves=[ticks(good["reserve"]) if counts_reserves else 0 for good in auction["goods"]],
        bids=list(map(bid_of, outcomes)),
        tender="direction" in auction,
        max_winners=rules.get("max_winners"),
        caps=[
            awards.Cap(each["at_most"], goods_of(each), each.get("tag"), "together" in each)
            for each in rules.get("caps", ())
        ],
        handicaps=[
            awards.Handicap(ticks(each["per_unit"]), goods_of(each), each.get("tag"))
            for each in rules.get("handicaps", ())
        ],
        cover="cover" in rules,
    )
