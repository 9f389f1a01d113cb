"""How a scenario differs from the real auction, and the terms that follow from that."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TypeVar

from pydantic import Field

from truebid import limits
from truebid.domain.award_words import rules_in_words
from truebid.domain.catalog import Catalog, catalog_of
from truebid.domain.money import for_people
from truebid.domain.rules import PAYMENTS, RULES, Payments
from truebid.domain.strict_json import Document
from truebid.domain.terms import Amount, AwardRules, Name, Strict, Terms, TotalUnits, Units
from truebid.domain.values import counted, quoted
from truebid.mechanism.rules import Rule
from truebid.refusals import Invalid, Refusal, UnknownGood

Figure = TypeVar("Figure")

_MOST_WITHOUT, _MOST_NAMED = 100, 3


class Changes(Strict):
    """What a scenario changes. What is left out stays as it was in the real auction."""

    name: Name | None = Field(default=None, description="By default the changes, in words.")
    without: list[Name] = Field(
        default=[], max_length=_MOST_WITHOUT, fail_fast=True, description="Bidders to leave out."
    )
    rule: Rule | None = Field(
        default=None, description="With reference-price, goods that have no such price get equal ones."
    )
    payments: Payments | None = None
    award_rules: AwardRules | None = Field(default=None, description="In place of the real ones; {} for none.")
    without_rule: Name | None = Field(
        default=None, description='An award rule to drop, such as "max_winners" or "caps[0]".'
    )
    max_winners: Units | None = Field(default=None, description="Sets this one award rule, and keeps the others.")
    cap: TotalUnits | None = Field(default=None, ge=1, description="Adds a cap of so many units on each bidder.")
    supplies: dict[Name, Units] = Field(
        default={}, max_length=limits.MAX_GOODS, description="By good, or capacities by link."
    )
    reserves: dict[Name, Amount] = Field(default={}, max_length=limits.MAX_GOODS, description="For one unit, by good.")

    def document(self) -> Document:
        """The changes alone, without the name."""
        return self.model_dump(mode="json", exclude_defaults=True, exclude={"name"})


def changed_catalog(catalog: Catalog, changes: Changes) -> Catalog:
    """Return the scenario's terms. A refusal's place is the field of `changes` at fault."""
    if not changes.document():
        raise Invalid("Give at least one change, such as without, rule, payments, award_rules, supplies or reserves.")
    terms = {name: term for name, term in catalog.fixed_terms.items() if name != "sealing"}
    terms |= {name: str(term) for name, term in (("rule", changes.rule), ("payments", changes.payments)) if term}
    terms["award_rules"] = _award_rules(catalog.terms, changes)
    if not RULES[Rule(terms["rule"])].takes_offers:
        terms.pop("max_offers", None)
    if network := terms.get("network"):
        if changes.reserves:
            raise Invalid("A network has no goods with reserves.", "reserves")
        terms["network"] = network | {"links": _with(network["links"], "capacity", changes.supplies, "supplies")}
    else:
        goods = _with(terms["goods"], "supply", changes.supplies, "supplies")
        goods = _with(goods, "reserve", changes.reserves, "reserves")
        terms["goods"] = _with_reference_prices(goods) if changes.rule is Rule.REFERENCE_PRICE else goods
    try:
        return catalog_of(terms)
    except Refusal as refusal:
        raise refusal.at(_place_in_changes(refusal.place, terms)) from None


def _award_rules(terms: Terms, changes: Changes) -> Document | None:
    rules = changes.award_rules or terms.award_rules
    document = rules.model_dump(mode="json", exclude_defaults=True) if rules else {}
    if changes.without_rule:
        if changes.award_rules:
            raise Invalid("Give either award_rules or without_rule, and not both.", "without_rule")
        keys = [sentence.key for sentence in rules_in_words(terms)]
        if not rules or changes.without_rule not in keys:
            known = f"Its rules are {', '.join(keys[:10])}." if keys else "It has no award rules."
            raise Invalid(f"This auction has no rule {quoted(changes.without_rule)}. {known}", "without_rule")
        document = rules.without(changes.without_rule) or {}
    if changes.max_winners:
        document["max_winners"] = changes.max_winners
    if changes.cap:
        document["caps"] = [*document.get("caps", ()), {"at_most": changes.cap}]
    return document or None


def _with(items: list[Document], field: str, figures: Mapping[str, object], place: str) -> list[Document]:
    """Return the goods or links with this field changed for those that are named."""
    if unknown := figures.keys() - {item["name"] for item in items}:
        kind = "link" if field == "capacity" else "good"
        raise UnknownGood(f"This auction has no {kind} named {quoted(min(unknown))}.", place)
    return [item | {field: figures[item["name"]]} if item["name"] in figures else item for item in items]


def _with_reference_prices(goods: list[Document]) -> list[Document]:
    if all(good["reference_price"] for good in goods):
        return goods
    return [good | {"reference_price": "1"} for good in goods]


def _place_in_changes(place: str, terms: Document) -> str:
    if not place.startswith("goods["):
        return "supplies" if place.startswith("network") else place
    number, _, field = place.removeprefix("goods[").partition("].")
    return f"reserves.{terms['goods'][int(number)]['name']}" if field == "reserve" else "rule"


def name_of(catalog: Catalog, changes: Changes) -> str:
    """Return the scenario's own name, or else its changes in words. The changes must have been checked."""
    words = changes.name or "; ".join(_in_words(catalog, changed_catalog(catalog, changes), changes))
    words = words if changes.name else words[0].upper() + words[1:]
    return words if len(words) <= limits.MAX_NAME_LENGTH else words[: limits.MAX_NAME_LENGTH - 1] + "…"


def _in_words(real: Catalog, changed: Catalog, changes: Changes) -> Iterator[str]:
    terms = changed.terms
    if changes.without:
        yield f"without {', '.join(changes.without)}"
    if changes.rule:
        equal = len({good.reference_price for good in terms.goods or ()}) == 1
        by_unit = "by price per unit" if equal else "by the reference prices"
        names = {Rule.OPTIMAL: "the best allocation", Rule.REFERENCE_PRICE: by_unit}
        yield names.get(changes.rule, f"the rule {changes.rule}")
    if changes.payments:
        yield f"payments: {PAYMENTS[changes.payments].name}"
    if changes.award_rules:
        yield " ".join(sentence.text for sentence in rules_in_words(terms)).rstrip(".") or "no award rules"
    for sentence in rules_in_words(real.terms):
        if sentence.key == changes.without_rule:
            yield f"without the rule “{sentence.text.rstrip('.')}”"
    if changes.max_winners:
        yield f"at most {counted(changes.max_winners, 'winner')}"
    if changes.cap:
        yield f"at most {counted(changes.cap, 'unit')} each"
    for units, goods in _by_figure(changes.supplies):
        yield f"{units:,} of {goods}"
    reserves = {good.name: good.reserve for good in terms.goods or () if good.name in changes.reserves}
    for reserve, goods in _by_figure(reserves):
        yield f"a {'ceiling' if terms.tender else 'reserve'} of {for_people(reserve)} for {goods}"


def _by_figure(figures: Mapping[str, Figure]) -> Iterator[tuple[Figure, str]]:
    """Yield each figure once, with the names that have it in words."""
    names = defaultdict(list)
    for name, figure in figures.items():
        names[figure].append(name)
    for figure, some in names.items():
        yield figure, ", ".join(some) if len(some) <= _MOST_NAMED else f"each of {len(some):,} goods"
