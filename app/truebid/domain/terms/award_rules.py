"""The auctioneer's rules on the award. docs/awards.md explains them."""

from collections.abc import Collection
from typing import Annotated

from pydantic import Field

from truebid import limits
from truebid.domain.money import to_ticks
from truebid.domain.strict_json import Document
from truebid.domain.terms.fields import Amount, Name, Strict, TotalUnits, Units, exact_amount
from truebid.domain.values import quoted
from truebid.refusals import Invalid, UnknownGood

GoodNames = Annotated[list[Name], Field(min_length=1, max_length=limits.MAX_GOODS, fail_fast=True)]


class Cap(Strict):
    """A limit on the units that a bidder is awarded."""

    tag: Name | None = Field(None, description="Only bidders with this tag are capped.")
    goods: GoodNames | None = Field(None, description="Only units of these goods count.")
    together: bool = Field(False, strict=True, description="The cap is on those bidders together, and not on each.")
    at_most: TotalUnits


class Handicap(Strict):
    """An amount that counts against a bidder when the award is chosen. Nobody pays it."""

    tag: Name | None = Field(None, description="Only bidders with this tag are handicapped.")
    goods: GoodNames | None = Field(None, description="Only units of these goods count.")
    per_unit: Amount


class AwardRules(Strict):
    """Rules that every award must keep. They need the rule optimal."""

    max_winners: Units | None = Field(None, description="The most bidders that are awarded anything.")
    caps: list[Cap] = Field([], max_length=limits.MAX_AWARD_RULES, fail_fast=True)
    handicaps: list[Handicap] = Field([], max_length=limits.MAX_AWARD_RULES, fail_fast=True)
    cover: bool = Field(
        False, strict=True, description="In a tender paid as bid, buy as many units as possible. Ceilings are optional."
    )

    @property
    def is_empty(self) -> bool:
        return not (self.max_winners or self.caps or self.handicaps or self.cover)

    @property
    def tags(self) -> list[str]:
        """The tags that the rules name, each once."""
        rules: list[Cap | Handicap] = [*self.caps, *self.handicaps]
        return list(dict.fromkeys(rule.tag for rule in rules if rule.tag))

    def without(self, key: str) -> Document | None:
        """The document of these rules less one, such as "max_winners" or "caps[0]". None if no rule is left."""
        rules = self.model_dump(mode="json", exclude_defaults=True)
        kind, _, position = key.removesuffix("]").partition("[")
        if position:
            del rules[kind][int(position)]
        else:
            rules.pop(kind, None)
        return {kind: rule for kind, rule in rules.items() if rule} or None

    def normalise(self, goods: Collection[str], decimals: int) -> None:
        """Write amounts exactly, and refuse rules that name unknown goods or do nothing."""
        for number, cap in enumerate(self.caps):
            _check_goods(cap.goods, goods, f"award_rules.caps[{number}].goods")
        for number, handicap in enumerate(self.handicaps):
            place = f"award_rules.handicaps[{number}]"
            _check_goods(handicap.goods, goods, f"{place}.goods")
            handicap.per_unit = exact_amount(handicap.per_unit, decimals, f"{place}.per_unit")
            if not to_ticks(handicap.per_unit, decimals):
                raise Invalid("A handicap must be above 0.", f"{place}.per_unit")


def _check_goods(named: list[str] | None, goods: Collection[str], place: str) -> None:
    seen = set()
    for number, name in enumerate(named or ()):
        if name not in goods:
            raise UnknownGood(f"This auction has no good named {quoted(name)}.", f"{place}[{number}]")
        if name in seen:
            raise Invalid(f"{quoted(name)} is named twice.", f"{place}[{number}]")
        seen.add(name)
