"""The one definition of an auction's terms.

To add a term, add an optional field at the end of `Terms`. It is then stored only when it is set, and `derived` makes
it an option of imports and of the library, a field of the documents, and a part of each copy.
"""

from enum import Enum
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, Field, model_validator

from truebid import limits
from truebid.domain.money import to_ticks
from truebid.domain.procedure import MAX_DOCUMENTS
from truebid.domain.rules import RULES, Payments, Promise, RuleTraits, promise
from truebid.domain.strict_json import Document
from truebid.domain.terms.award_rules import AwardRules
from truebid.domain.terms.documents import DocumentHash
from truebid.domain.terms.fields import NOT_COPIED, Name, Strict, Text, Time, TimeZone, Units, exact_amount
from truebid.domain.terms.for_sale import Good, Goods, Network, refuse_repeats
from truebid.domain.terms.releases import FIRST_TERMS
from truebid.domain.terms.sealing import Sealing
from truebid.mechanism.rules import Rule, best_rule
from truebid.refusals import Invalid

Disclosure = Literal["own", "summary", "full"]
Direction = Literal["sell", "buy"]


class Terms(Strict):
    """What is for sale and by which rule. Give either `goods` or `network`."""

    title: Name
    currency: Name | None = None
    decimals: int = Field(2, strict=True, ge=0, le=limits.MAX_DECIMALS)
    rule: Rule = Rule.AUTO
    max_bundle_size: Units | None = Field(None, description="The most different goods in one offer.")
    max_quantity: Units | None = Field(
        None,
        description="The most units of one good, or the most demand, in one offer. A bid's several offers can add up "
        "to more; a cap among the award rules limits a bidder.",
    )
    closes_at: Time | None = None
    disclosure: Disclosure = Field("summary", description="What bidders may read after the close.")
    goods: Goods | None = None
    network: Network | None = None
    opens_at: Time | None = Field(None, description="Makes the auction a draft, which opens by itself at this time.")
    description: Text | None = Field(None, description="With the conditions of sale.")
    seller: Name | None = None
    contact: Name | None = Field(None, description="How bidders can reach the auctioneer.")
    direction: Direction = Field("sell", description="With buy, the auction is a tender, and offers are costs.")
    max_offers: int | None = Field(
        None, strict=True, ge=1, le=limits.MAX_OFFERS_IN_BID, description="The most offers in a bid, under optimal."
    )
    time_zone: TimeZone | None = Field(None, description="The auctioneer's, in which mails give times beside UTC.")
    payments: Payments = Field(Payments.VCG, description="What winners pay under optimal. Only vcg is truthful.")
    award_rules: AwardRules | None = None
    sealing: Annotated[Sealing | None, NOT_COPIED] = None
    admission: Literal["invitation", "application"] = Field(
        "invitation", description="With application, the open auction is public, and anybody can apply to bid."
    )
    documents: list[DocumentHash] | None = Field(
        None, min_length=1, max_length=MAX_DOCUMENTS, description="Truebid lists here the files uploaded to the draft."
    )

    @property
    def traits(self) -> RuleTraits:
        """What the auction's rule allows."""
        return RULES[self.rule]

    @property
    def promise(self) -> Promise:
        """What bidders and the auctioneer are told of the rule and the payments."""
        terms = {"rule": self.rule, "direction": self.direction, "payments": self.payments, "network": self.network}
        return promise(terms | {"award_rules": _written(self.award_rules)})

    @property
    def optimal(self) -> bool:
        return self.rule is Rule.OPTIMAL

    @property
    def tender(self) -> bool:
        return self.direction == "buy"

    @property
    def cover(self) -> bool:
        return bool(self.award_rules and self.award_rules.cover)

    @cached_property
    def has_ceilings(self) -> bool:
        """Whether this is a tender with a ceiling on every good. Only `cover` lets a tender do without."""
        return self.tender and all(to_ticks(good.reserve, self.decimals) for good in self.goods or ())

    @property
    def has_surplus(self) -> bool:
        """Whether an award's surplus is defined, which in a tender takes a ceiling on every good."""
        return not self.tender or self.has_ceilings

    def unchangeable(self) -> Document:
        """The terms that receipts bind: all but the times."""
        left_out = ("opens_at", "closes_at", "network" if self.goods else "goods")
        return {name: term for name, term in self.written().items() if name not in left_out}

    def written(self) -> Document:
        """The terms as JSON: those of release 0.1 with every default written out, and each later one if it is set."""
        document: Document = _written(self)
        return document

    @model_validator(mode="after")
    def _normalise(self) -> Self:
        """Bring the terms into normal form: amounts exact, and `auto` resolved."""
        if self.award_rules and self.award_rules.is_empty:
            self.award_rules = None
        if self.goods and not self.network:
            self._normalise_goods(self.goods)
        elif self.network and not self.goods:
            self._normalise_network(self.network)
        else:
            raise Invalid("Give either goods or a network, and not both.")
        if self.max_offers is not None and not self.traits.takes_offers:
            raise Invalid("A bid can hold several offers only under the rule optimal.", "max_offers")
        if self.payments is not Payments.VCG and not self.traits.takes_award_rules:
            raise Invalid("Only an auction of goods under the rule optimal has a choice of payments.", "payments")
        if self.award_rules:
            self._normalise_award_rules(self.award_rules)
        return self

    def _normalise_goods(self, goods: list[Good]) -> None:
        refuse_repeats((good.name for good in goods), "goods")
        if self.rule is Rule.AUTO:
            self.rule = self._automatic_rule(goods)
        if self.tender and not self.traits.takes_tenders:
            raise Invalid("A tender's only rule is optimal, since no greedy rule is truthful for it.", "rule")
        for number, good in enumerate(goods):
            self._normalise_good(good, f"goods[{number}]")

    def _automatic_rule(self, goods: list[Good]) -> Rule:
        if self.tender or self.award_rules or self.payments is not Payments.VCG:
            return Rule.OPTIMAL
        single_units = self.max_quantity == 1 or all(good.supply == 1 for good in goods)
        return best_rule(len(goods), self.max_bundle_size, single_units)

    def _normalise_good(self, good: Good, place: str) -> None:
        good.reserve = exact_amount(good.reserve, self.decimals, f"{place}.reserve")
        if self.tender and not self.cover and not to_ticks(good.reserve, self.decimals):
            reason = "In a tender every good needs a reserve above 0: the most that you would pay for one unit."
            if self.payments is Payments.BID:
                reason += " To buy with no ceilings, add the award rule cover."
            raise Invalid(reason, f"{place}.reserve")
        if good.choice and (self.traits.takes_offers or good.supply != 1 or to_ticks(good.reserve, self.decimals)):
            reason = "A choice good has a supply of 1 and no reserve, and serves only a greedy rule."
            raise Invalid(reason, f"{place}.choice")
        place += ".reference_price"
        if good.reference_price is not None:
            good.reference_price = exact_amount(good.reference_price, self.decimals, place)
            if not to_ticks(good.reference_price, self.decimals):
                raise Invalid("A reference price must be above 0.", place)
        elif self.traits.has_reference_prices:
            raise Invalid("The reference-price rule needs a reference price for every good.", place)

    def _normalise_network(self, network: Network) -> None:
        if self.rule is Rule.AUTO:
            self.rule = Rule.GREEDY_1
        if not self.traits.takes_networks:
            raise Invalid("A network's only rule is greedy-1.", "rule")
        if self.tender:
            raise Invalid("A network's capacity can only be sold.", "direction")
        if self.max_bundle_size is not None:
            raise Invalid("A network has no bundles, so leave this out.", "max_bundle_size")
        network.normalise(self.decimals)

    def _normalise_award_rules(self, rules: AwardRules) -> None:
        if not self.traits.takes_award_rules:
            raise Invalid("Only an auction of goods under the rule optimal has award rules.", "award_rules")
        if rules.cover and not (self.tender and self.payments is Payments.BID):
            reason = 'Only a tender whose payments are "bid" can have cover, since a supplier with no rival could '
            raise Invalid(f"{reason}otherwise be owed any amount.", "award_rules.cover")
        rules.normalise({good.name for good in self.goods or ()}, self.decimals)


def _written(term: object) -> Any:
    if isinstance(term, list):
        return list(map(_written, term))
    if not isinstance(term, BaseModel):
        return term.value if isinstance(term, Enum) else term
    first, values = FIRST_TERMS.get(type(term).__name__, ()), vars(term)
    return {
        name: _written(values[name])
        for name, field in type(term).model_fields.items()
        if name in first or (values[name] != field.default and not field.exclude)
    }
