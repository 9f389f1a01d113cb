"""Reads and writes a bid's limits, discounts and tags."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from truebid import limits
from truebid.domain.money import shortest, to_ticks
from truebid.domain.offers import Conditions, Discount, Limit
from truebid.domain.strict_json import Document, fields_of
from truebid.domain.values import clean_name, quoted, total_units, whole_number
from truebid.mechanism.optimal.awards.market import Goods
from truebid.refusals import Invalid, Refusal, TooLarge, UnknownGood

T = TypeVar("T")

_PERCENT_PLACES = 4
_ONE_PERCENT = 10**_PERCENT_PLACES


def check_each(items: list[Any], check: Callable[[object], T], field: str) -> list[T]:
    """Check every item of a list. A refusal's place then starts with the field and the item's position."""
    checked = []
    for position, item in enumerate(items):
        try:
            checked.append(check(item))
        except Refusal as refusal:
            raise refusal.at(f"{field}[{position}]" + (refusal.place and f".{refusal.place}")) from None
    return checked


def clean_tags(tags: object, place: str = "tags") -> list[str]:
    """A bidder's tags in their normal form: sorted, and each once."""
    return sorted(set(check_each(_list_of(tags, limits.MAX_TAGS, '["new"]', place), clean_name, place)))


def check_conditions(bid: Document, numbers: Mapping[str, int], tender: bool) -> Conditions:
    """The conditions in a bid's document. `numbers` has the number of each good."""

    def check_limit(document: object) -> Limit:
        fields = fields_of(document, ("at_most", "goods"), ("at_most",))
        return Limit(total_units(fields["at_most"], "at_most"), _check_goods(fields.get("goods"), numbers))

    def check_discount(document: object) -> Discount:
        fields = fields_of(document, ("from", "percent", "goods"), ("from", "percent"))
        start = whole_number(fields["from"], 1, limits.MAX_TOTAL_UNITS, "from")
        return Discount(start, _check_percent(fields["percent"]), _check_goods(fields.get("goods"), numbers))

    bid_limits = _list_of(bid.get("limits"), limits.MAX_LIMITS_IN_BID, '[{"at_most": 300}]', "limits")
    example = '[{"from": 150, "percent": "2"}]'
    discounts = _list_of(bid.get("discounts"), limits.MAX_DISCOUNTS_IN_BID, example, "discounts")
    if discounts and not tender:
        raise Invalid("Only a bid in a tender can have discounts. In a sale, give price tiers as a group.", "discounts")
    return Conditions(
        check_each(bid_limits, check_limit, "limits"),
        check_each(discounts, check_discount, "discounts"),
        clean_tags(bid.get("tags")),
    )


def describe_conditions(conditions: Conditions, names: Sequence[str]) -> Document:
    """The fields of a bid's document, each only if the bid has any. Goods are in the order of the terms."""

    def goods(numbers: Goods) -> Document:
        return {} if numbers is None else {"goods": [names[number] for number in sorted(numbers)]}

    fields: Document = {
        "limits": [goods(each.goods) | {"at_most": each.at_most} for each in conditions.limits],
        "discounts": [
            goods(each.goods) | {"from": each.start, "percent": _percent_text(each.percent)}
            for each in conditions.discounts
        ],
        "tags": list(conditions.tags),
    }
    return {name: listed for name, listed in fields.items() if listed}


def _list_of(items: object, most: int, example: str, place: str) -> list[Any]:
    if items is None:
        return []
    if type(items) is not list:
        raise Invalid(f"Give a list, such as {example}.", place)
    if len(items) > most:
        raise TooLarge(f"The limit is {most:,}.", place)
    return items


def _check_goods(names: object, numbers: Mapping[str, int]) -> Goods:
    if names is None:
        return None
    if type(names) is not list or not names:
        raise Invalid('Name at least one good, as ["A", "B"], or leave this out to mean all goods.', "goods")
    goods: set[int] = set()
    for position, written in enumerate(names):
        place = f"goods[{position}]"
        if (name := clean_name(written, place)) not in numbers:
            raise UnknownGood(f"This auction has no good named {quoted(name)}.", place)
        if numbers[name] in goods:
            raise Invalid(f"{quoted(name)} is named twice.", place)
        goods.add(numbers[name])
    return frozenset(goods)


def _check_percent(percent: object) -> Fraction:
    try:
        share = Fraction(to_ticks(percent, _PERCENT_PLACES), _ONE_PERCENT)
    except Refusal:
        share = Fraction()
    if not 0 < share < 100:
        reason = f'Give a percentage above 0 and below 100, with at most {_PERCENT_PLACES} decimals, such as "2.5".'
        raise Invalid(reason, "percent")
    return share


def _percent_text(percent: Fraction) -> str:
    return shortest(int(percent * _ONE_PERCENT), _PERCENT_PLACES)
