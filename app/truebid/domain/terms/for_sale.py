"""What an auction sells or buys: a list of goods, or a network."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import Field

from truebid import limits
from truebid.domain.fault_limit import up_to_first_faults
from truebid.domain.terms.fields import Amount, Name, Strict, Text, Units, exact_amount
from truebid.domain.values import quoted
from truebid.refusals import Invalid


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

    def normalise(self, decimals: int) -> None:
        """Write the reserve exactly, and refuse links that make no sense."""
        self.reserve = exact_amount(self.reserve, decimals, "network.reserve")
        refuse_repeats((node.name for node in self.nodes), "network.nodes")
        refuse_repeats((link.name for link in self.links), "network.links")
        nodes = {node.name: node.capacity for node in self.nodes}
        for number, link in enumerate(self.links):
            place = f"network.links[{number}]"
            for end, node in (("source", link.source), ("target", link.target)):
                if node not in nodes:
                    raise Invalid(f"There is no node {quoted(node)}.", f"{place}.{end}")
                if link.capacity is None and nodes[node] is None:
                    raise Invalid("Give this link a capacity, or give one to both of its ends.", f"{place}.capacity")
            if link.source == link.target:
                raise Invalid("A link must join two different nodes.", f"{place}.target")
        capacities = [size for size in (*nodes.values(), *(link.capacity for link in self.links)) if size]
        if max(capacities) > limits.MAX_CAPACITY_SPREAD * min(capacities):
            spread = f"{limits.MAX_CAPACITY_SPREAD:,}"
            raise Invalid(f"The largest capacity can be at most {spread} times the smallest.", "network")


Goods = Annotated[
    list[Good], Field(min_length=1, max_length=limits.MAX_GOODS), up_to_first_faults(Good, limits.MAX_GOODS)
]


def refuse_repeats(names: Iterable[str], place: str) -> None:
    seen = set()
    for number, name in enumerate(names):
        if name in seen:
            raise Invalid(f"The name {quoted(name)} is used twice.", f"{place}[{number}].name")
        seen.add(name)
