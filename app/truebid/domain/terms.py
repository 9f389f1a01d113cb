"""An auction's terms. Once read they are in normal form: defaults filled in, amounts exact, and `auto` resolved."""

from collections.abc import Callable, Iterable
from enum import Enum
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, ValidationError, WithJsonSchema, model_validator

from truebid import limits
from truebid.domain.fault_limit import up_to_first_faults, with_few_unknown_fields
from truebid.domain.money import from_ticks, to_ticks
from truebid.domain.strict_json import Document
from truebid.domain.values import clean_name, clean_text, from_microseconds, quoted, to_microseconds, whole_units
from truebid.mechanism.rules import Rule, best_rule
from truebid.refusals import Invalid, Refusal, TooLarge


def _validator(check: Callable[[object], Any]) -> PlainValidator:
    def validate(value: object) -> Any:
        try:
            return check(value)
        except Refusal as refusal:
            raise ValueError(refusal.reason) from None

    return PlainValidator(validate)


Name = Annotated[
    str, _validator(clean_name), WithJsonSchema({"type": "string", "minLength": 1, "maxLength": limits.MAX_NAME_LENGTH})
]
Text = Annotated[
    str, _validator(clean_text), WithJsonSchema({"type": "string", "minLength": 1, "maxLength": limits.MAX_TEXT_LENGTH})
]
Units = Annotated[
    int, _validator(whole_units), WithJsonSchema({"type": "integer", "minimum": 1, "maximum": limits.MAX_UNITS})
]
Time = Annotated[
    str,
    _validator(lambda time: from_microseconds(to_microseconds(time))),
    WithJsonSchema({"type": "string", "format": "date-time"}),
]
Amount = Annotated[
    Any,
    WithJsonSchema(
        {"anyOf": [{"type": "string", "pattern": r"^[0-9]+(\.[0-9]+)?$"}, {"type": "number", "minimum": 0}]}
    ),
]
Disclosure = Literal["own", "summary", "full"]
Direction = Literal["sell", "buy"]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _few_unknown_fields(cls, document: Any) -> Any:
        return with_few_unknown_fields(cls, document)


class Good(Strict):
    name: Name
    supply: Units = 1
    reserve: Amount = Field("0", description="The least that one unit sells for; in a tender, the most it may cost.")
    reference_price: Amount | None = Field(None, description="A unit's weight under the reference-price rule.")
    description: Text | None = None
    choice: bool = Field(
        False, strict=True, description="Not for sale: an import added it to let one of a bidder's several bids win."
    )


class Node(Strict):
    name: Name
    capacity: Units | None = None


class Link(Strict):
    name: Name
    source: Name
    target: Name
    capacity: Units | None = Field(None, description="May be left out only if both ends have a capacity.")


class Network(Strict):
    directed: bool = Field(False, strict=True)
    reserve: Amount = Field("0", description="The least that one unit of demand sells for.")
    nodes: Annotated[
        list[Node], Field(min_length=2, max_length=limits.MAX_NODES), up_to_first_faults(Node, limits.MAX_NODES)
    ]
    links: Annotated[
        list[Link], Field(min_length=1, max_length=limits.MAX_LINKS), up_to_first_faults(Link, limits.MAX_LINKS)
    ]


_Goods = Annotated[
    list[Good], Field(min_length=1, max_length=limits.MAX_GOODS), up_to_first_faults(Good, limits.MAX_GOODS)
]


class Terms(Strict):
    """What is for sale and by which rule. Give either `goods` or `network`."""

    title: Name
    currency: Name | None = None
    decimals: int = Field(2, strict=True, ge=0, le=limits.MAX_DECIMALS)
    rule: Rule = Rule.AUTO
    max_bundle_size: Units | None = Field(None, description="The most different goods in one bid.")
    max_quantity: Units | None = Field(None, description="The most units of one good, or the most demand, in a bid.")
    closes_at: Time | None = None
    disclosure: Disclosure = Field("summary", description="What bidders may read after the close.")
    goods: _Goods | None = None
    network: Network | None = None
    opens_at: Time | None = Field(None, description="Makes the auction a draft, which opens by itself at this time.")
    description: Text | None = Field(None, description="With the conditions of sale.")
    seller: Name | None = None
    contact: Name | None = None
    direction: Direction = Field("sell", description="With buy, the auction is a tender, and offers are costs.")
    max_offers: int | None = Field(
        None, strict=True, ge=1, le=limits.MAX_OFFERS_IN_BID, description="The most offers in a bid, under optimal."
    )

    @property
    def optimal(self) -> bool:
        return self.rule is Rule.OPTIMAL

    @property
    def tender(self) -> bool:
        return self.direction == "buy"

    @model_validator(mode="after")
    def _normalise(self) -> Self:
        if self.goods and not self.network:
            self._normalise_goods(self.goods)
        elif self.network and not self.goods:
            self._normalise_network(self.network)
        else:
            raise Invalid("Give either goods or a network, and not both.")
        if self.max_offers is not None and not self.optimal:
            raise Invalid("A bid can hold several offers only under the rule optimal.", "max_offers")
        return self

    def unchangeable(self) -> Document:
        """The terms that receipts bind: all but the times."""
        left_out = ("opens_at", "closes_at", "network" if self.goods else "goods")
        return {name: term for name, term in self.written().items() if name not in left_out}

    def written(self) -> Document:
        """The first terms with every default written out, and each later one only if it is set."""
        document: Document = _written(self)
        return document

    def _exact(self, amount: object, place: str) -> str:
        return from_ticks(to_ticks(amount, self.decimals, place), self.decimals)

    def _normalise_goods(self, goods: list[Good]) -> None:
        _refuse_repeats((good.name for good in goods), "goods")
        if self.tender:
            if self.rule not in (Rule.AUTO, Rule.OPTIMAL):
                raise Invalid("A tender's only rule is optimal, since no greedy rule is truthful for it.", "rule")
            self.rule = Rule.OPTIMAL
        for number, good in enumerate(goods):
            good.reserve = self._exact(good.reserve, f"goods[{number}].reserve")
            if self.tender and not to_ticks(good.reserve, self.decimals):
                reason = "In a tender every good needs a reserve above 0: the most that you would pay for one unit."
                raise Invalid(reason, f"goods[{number}].reserve")
            if good.choice and (self.optimal or good.supply != 1 or to_ticks(good.reserve, self.decimals)):
                reason = "A choice good has a supply of 1 and no reserve, and serves only a greedy rule."
                raise Invalid(reason, f"goods[{number}].choice")
            place = f"goods[{number}].reference_price"
            if good.reference_price is not None:
                good.reference_price = self._exact(good.reference_price, place)
                if not to_ticks(good.reference_price, self.decimals):
                    raise Invalid("A reference price must be above 0.", place)
            elif self.rule is Rule.REFERENCE_PRICE:
                raise Invalid("The reference-price rule needs a reference price for every good.", place)
        if self.rule is Rule.AUTO:
            single_units = self.max_quantity == 1 or all(good.supply == 1 for good in goods)
            self.rule = best_rule(len(goods), self.max_bundle_size, single_units)

    def _normalise_network(self, network: Network) -> None:
        if self.rule not in (Rule.AUTO, Rule.GREEDY_1):
            raise Invalid("A network's only rule is greedy-1.", "rule")
        if self.tender:
            raise Invalid("A network's capacity can only be sold.", "direction")
        if self.max_bundle_size is not None:
            raise Invalid("A network has no bundles, so leave this out.", "max_bundle_size")
        self.rule = Rule.GREEDY_1
        network.reserve = self._exact(network.reserve, "network.reserve")
        _refuse_repeats((node.name for node in network.nodes), "network.nodes")
        _refuse_repeats((link.name for link in network.links), "network.links")
        nodes = {node.name: node.capacity for node in network.nodes}
        for number, link in enumerate(network.links):
            place = f"network.links[{number}]"
            for end, node in (("source", link.source), ("target", link.target)):
                if node not in nodes:
                    raise Invalid(f"There is no node {quoted(node)}.", f"{place}.{end}")
                if link.capacity is None and nodes[node] is None:
                    raise Invalid("Give this link a capacity, or give one to both of its ends.", f"{place}.capacity")
            if link.source == link.target:
                raise Invalid("A link must join two different nodes.", f"{place}.target")
        capacities = [size for size in (*nodes.values(), *(link.capacity for link in network.links)) if size]
        if max(capacities) > limits.MAX_CAPACITY_SPREAD * min(capacities):
            spread = f"{limits.MAX_CAPACITY_SPREAD:,}"
            raise Invalid(f"The largest capacity can be at most {spread} times the smallest.", "network")


_FIRST_TERMS: dict[str, frozenset[str]] = {
    "Good": frozenset(("name", "supply", "reserve", "reference_price")),
    "Node": frozenset(("name", "capacity")),
    "Link": frozenset(("name", "source", "target", "capacity")),
    "Network": frozenset(("directed", "reserve", "nodes", "links")),
    "Terms": frozenset(
        {"title", "currency", "decimals", "rule", "max_bundle_size", "max_quantity", "closes_at", "disclosure"}
        | {"goods", "network"}
    ),
}
"""The terms of `truebid-record/1`. People hold verifiers and receipts that depend on these, so they never change."""


def _written(term: object) -> Any:
    if isinstance(term, list):
        return list(map(_written, term))
    if not isinstance(term, BaseModel):
        return term.value if isinstance(term, Enum) else term
    first, fields = _FIRST_TERMS.get(type(term).__name__, ()), type(term).model_fields
    return {name: _written(each) for name, each in vars(term).items() if name in first or each != fields[name].default}


def has_only_first_terms(terms: Document) -> bool:
    """Whether `truebid-record/1` has a place for each of these terms."""
    network = terms.get("network") or {}
    parts = {"Terms": [terms], "Good": terms.get("goods"), "Network": [network]}
    parts |= {"Node": network.get("nodes"), "Link": network.get("links")}
    return all(part.keys() <= _FIRST_TERMS[kind] for kind, some in parts.items() for part in some or ())


def without_choices(terms: Document) -> Document:
    """The terms with only the goods that are for sale."""
    if not terms.get("goods"):
        return terms
    return terms | {"goods": [good for good in terms["goods"] if not good.get("choice")]}


Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], document: object) -> Model:
    """The document as this model, or a refusal that names each faulty place and repeats none of the input."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        faults = error.errors(include_url=False, include_input=False)[: limits.MOST_ERRORS]
    first, *others = (refusal_of(fault) for fault in faults)
    raise first.along_with(others)


def refusal_of(fault: Any) -> Refusal:
    """One of pydantic's errors in plain words."""
    steps = (f"[{step}]" if isinstance(step, int) else "." + quoted(step)[1:-1] for step in fault["loc"])
    place = "".join(steps).removeprefix(".")
    if fault["type"] == "too_long":
        return TooLarge(f"The limit is {fault['ctx']['max_length']:,}.", place)
    reason = {
        "missing": "This field is required",
        "extra_forbidden": "There is no such field",
        "model_type": "Give a JSON object",
    }.get(fault["type"], fault["msg"].removeprefix("Value error, "))
    return Invalid(reason.rstrip(".") + ".", place)


def _refuse_repeats(names: Iterable[str], place: str) -> None:
    seen = set()
    for number, name in enumerate(names):
        if name in seen:
            raise Invalid(f"The name {quoted(name)} is used twice.", f"{place}[{number}].name")
        seen.add(name)
