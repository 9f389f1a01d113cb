"""Award rules, and a bid's volumes, limits and discounts, as sentences."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from truebid.domain.money import for_people
from truebid.domain.strict_json import Document
from truebid.domain.terms import Cap, Handicap, Terms
from truebid.domain.values import counted, quoted

WhyLeft = Literal["no_offer", "too_little_offered", "not_awarded"]
"""Why some of a lot was left unsold or unbought."""

_GOODS_NAMED = 6


class RuleSentence(NamedTuple):
    key: str
    """The rule's place in the award rules, such as "max_winners" or "caps[0]"."""
    text: str


def rules_in_words(terms: Terms) -> list[RuleSentence]:
    """One sentence for each award rule."""
    if not (rules := terms.award_rules):
        return []
    bidder, sentences = "supplier" if terms.tender else "bidder", {}
    if rules.max_winners:
        wins = "wins" if rules.max_winners == 1 else "win"
        sentences["max_winners"] = f"At most {counted(rules.max_winners, bidder)} {wins}."
    for number, cap in enumerate(rules.caps):
        sentences[f"caps[{number}]"] = _cap_in_words(cap, bidder)
    for number, handicap in enumerate(rules.handicaps):
        sentences[f"handicaps[{number}]"] = _handicap_in_words(handicap, bidder, terms)
    if rules.cover:
        sentences["cover"] = "As many units as possible are bought, even where buying fewer would save more."
    return [RuleSentence(key, text) for key, text in sentences.items()]


def conditions_in_words(terms: Terms, bid: Document) -> list[str]:
    """One sentence for each limit and each discount of a bid."""
    limits = [
        f"At most {counted(limit['at_most'], 'unit')}{_of(limit.get('goods')) or ' in all'}."
        for limit in bid.get("limits", ())
    ]
    discounts = [
        f"{each['percent']}% off from {counted(each['from'], 'unit')}{_of(each.get('goods')) or ' in all'}."
        for each in bid.get("discounts", ())
    ]
    return limits + discounts


def volume_in_words(offer: Document) -> str:
    """How many times an offer can be taken, such as "30 to 80 times". Empty for an offer that is taken once."""
    least, most = offer.get("at_least") or 1, offer.get("up_to") or 1
    if most == 1:
        return ""
    if least == most:
        return f"exactly {most:,} times"
    return f"up to {most:,} times" if least == 1 else f"{least:,} to {most:,} times"


def _cap_in_words(cap: Cap, bidder: str) -> str:
    units = f"{counted(cap.at_most, 'unit')}{_of(cap.goods)}"
    if cap.together:
        return f"{bidder.capitalize()}s{_tagged(cap.tag)} get at most {units} between them."
    if not cap.at_most:
        return f"No {bidder}{_tagged(cap.tag)} gets any units{_of(cap.goods)}."
    return f"No {bidder}{_tagged(cap.tag)} gets more than {units}."


def _handicap_in_words(handicap: Handicap, bidder: str, terms: Terms) -> str:
    amount = for_people(handicap.per_unit, terms.currency)
    whose = f"{'from' if terms.tender else 'for'} a {bidder}{_tagged(handicap.tag)}"
    effect = f"{amount} dearer" if terms.tender else f"worth {amount} less"
    return f"Each unit{_of(handicap.goods)} {whose} counts as {effect} when the winners are chosen. Nobody pays that."


def _tagged(tag: str | None) -> str:
    return f" tagged {quoted(tag)}" if tag else ""


def _of(goods: Sequence[str] | None) -> str:
    if not goods:
        return ""
    if len(goods) > _GOODS_NAMED + 1:
        goods = [*goods[:_GOODS_NAMED], f"{len(goods) - _GOODS_NAMED:,} more"]
    *first, last = goods
    return f" of {', '.join(first)} and {last}" if first else f" of {last}"
