"""The mechanism straight from its definitions, in fractions, with a rerun for every bid. It shares no code with it."""

from fractions import Fraction
from functools import cache
from heapq import heappop, heappush
from math import ceil, isqrt
from typing import NamedTuple


def root_up(square):
    root = isqrt(int(square))
    return root if root * root >= square else root + 1


class Goods(NamedTuple):
    """A bid is a pair of a bundle, {good: quantity}, and a value."""

    rule: str
    supplies: list
    bids: list
    reserves: list | None = None
    reference_prices: list | None = None

    def squared_size(self, bundle):
        if self.rule == "greedy-1":
            return sum(Fraction(quantity) / self.supplies[good] for good, quantity in bundle.items())
        if self.rule == "greedy-2":
            return Fraction(sum(bundle.values()))
        if self.rule == "greedy-3":
            return Fraction(len(bundle)) ** 2
        return Fraction(sum(quantity * self.reference_prices[good] for good, quantity in bundle.items())) ** 2

    def squared_rank(self, bid):
        bundle, value = self.bids[bid]
        return value**2 / self.squared_size(bundle)

    def reserve(self, bundle):
        return sum(quantity * self.reserves[good] for good, quantity in bundle.items()) if self.reserves else 0

    def order(self):
        return sorted(range(len(self.bids)), key=lambda bid: (-self.squared_rank(bid), bid))

    def run(self, order):
        """Yields each accepted bid, with what is left after it."""
        left = list(self.supplies)
        for bid in order:
            bundle = self.bids[bid][0]
            if fits(bundle, left):
                for good, quantity in bundle.items():
                    left[good] -= quantity
                yield bid, left

    def winners(self):
        return sorted(bid for bid, _ in self.run(self.order()))

    def critical_values(self):
        order, values = self.order(), []
        for bid, (bundle, _) in enumerate(self.bids):
            without = self.run(other for other in order if other != bid)
            rival = next((other for other, left in without if not fits(bundle, left)), None)
            value = 0 if rival is None else root_up(self.squared_rank(rival) * self.squared_size(bundle))
            values.append(max(value, self.reserve(bundle)))
        return values

    def bound(self, prices):
        surpluses = (value - sum(q * prices[good] for good, q in bundle.items()) for bundle, value in self.bids)
        return (sum(b * y for b, y in zip(self.supplies, prices, strict=True)) + sum(max(s, 0) for s in surpluses)) // 1

    def optimum(self):
        return best_choice(self.supplies, [([bundle], value) for bundle, value in self.bids])


class Demand(NamedTuple):
    source: int
    target: int
    amount: int
    value: int


class Route(NamedTuple):
    """Routes compare as the tie rule says."""

    length: int
    hops: int
    links: tuple
    nodes: tuple


class Network:
    """`links` are pairs of nodes. `capacities` lists the links and then the nodes, with None where there is none."""

    def __init__(self, directed, links, capacities, bids, reserve=0):
        self.directed, self.links, self.capacities, self.reserve = directed, links, capacities, reserve
        self.bids = [Demand(*bid) for bid in bids]
        largest = max(capacity for capacity in capacities if capacity)
        self.lengths = [ceil(Fraction(10**6 * largest, capacity)) if capacity else 0 for capacity in capacities]
        self.arcs = [[] for _ in capacities[len(links) :]]
        for link, (source, target) in enumerate(links):
            self.arcs[source].append((link, target))
            if not directed:
                self.arcs[target].append((link, source))
        self._shortest = cache(lambda source, target, full: self.shortest(source, target, full, self.lengths))

    def __repr__(self):
        return f"Network({self.directed}, {self.links}, {self.capacities}, {self.bids}, {self.reserve})"

    def with_bids(self, bids):
        return Network(self.directed, self.links, self.capacities, bids, self.reserve)

    def shortest(self, source, target, full, lengths):
        """The best route that avoids the `full` resources, or None."""
        first_node, settled = len(self.links), set()
        heap = [(lengths[first_node + source], 0, (), (source,))]
        while heap:
            length, hops, links, nodes = heappop(heap)
            if nodes[-1] in settled or first_node + nodes[-1] in full:
                continue
            if nodes[-1] == target:
                return Route(length, hops, links, nodes)
            settled.add(nodes[-1])
            for link, head in self.arcs[nodes[-1]]:
                if link not in full and head not in settled:
                    step = lengths[link] + lengths[first_node + head]
                    heappush(heap, (length + step, hops + 1, (*links, link), (*nodes, head)))
        return None

    def route(self, bid, left):
        demand = self.bids[bid]
        return self._shortest(demand.source, demand.target, too_small(left, demand.amount))

    def resources(self, route):
        used = [*route.links, *(len(self.links) + node for node in route.nodes)]
        return [resource for resource in used if self.capacities[resource]]

    def squared_rank(self, bid, route):
        return Fraction(self.bids[bid].value ** 2, self.bids[bid].amount * route.length)

    def run(self, without=None):
        """Yields each accepted bid and its route, with what is left before it; and last, nobody with what remains."""
        left, waiting = list(self.capacities), [bid for bid in range(len(self.bids)) if bid != without]
        while routes := {bid: route for bid in waiting if (route := self.route(bid, left))}:
            winner = max(routes, key=lambda bid: (self.squared_rank(bid, routes[bid]), -bid))
            yield winner, routes[winner], left
            waiting = [bid for bid in routes if bid != winner]
            for resource in self.resources(routes[winner]):
                left[resource] -= self.bids[winner].amount
        yield None, None, left

    def paths(self):
        return {bid: list(route.links) for bid, route, _ in self.run() if route}

    def critical_value(self, bid):
        amount, squares = self.bids[bid].amount, []
        for rival, rival_route, left in self.run(without=bid):
            if not (route := self.route(bid, left)):
                break
            squares.append(0 if rival is None else self.squared_rank(rival, rival_route) * amount * route.length)
        return max(root_up(min(squares)), amount * self.reserve)

    def critical_values(self):
        return [self.critical_value(bid) for bid in range(len(self.bids))]

    def bound(self, prices):
        total = sum(capacity * price for capacity, price in zip(self.capacities, prices, strict=True) if capacity)
        for source, target, amount, value in self.bids:
            cheapest = self.shortest(source, target, too_small(self.capacities, amount), prices)
            total += max(value - amount * cheapest.length, 0)
        return total // 1

    def every_route(self, nodes, target, links=()):
        if nodes[-1] == target:
            yield Route(0, len(links), links, nodes)
            return
        for link, head in self.arcs[nodes[-1]]:
            if head not in nodes:
                yield from self.every_route((*nodes, head), target, (*links, link))

    def choices(self):
        """For each bid, every bundle of resources that would serve it in the empty network, and its value."""
        for source, target, amount, value in self.bids:
            bundles = (dict.fromkeys(self.resources(route), amount) for route in self.every_route((source,), target))
            yield [bundle for bundle in bundles if fits(bundle, self.capacities)], value

    def optimum(self):
        return best_choice(self.capacities, list(self.choices()))


def too_small(left, amount):
    return frozenset(resource for resource, room in enumerate(left) if room is not None and room < amount)


def fits(bundle, left):
    return all(quantity <= left[good] for good, quantity in bundle.items())


def best_choice(supplies, choices):
    """The most value that fits, by trying everything. Each choice is a list of alternative bundles and a value."""

    @cache
    def best(first, left):
        if first == len(choices):
            return 0
        bundles, value = choices[first]
        afters = (
            tuple(room - bundle[good] if good in bundle else room for good, room in enumerate(left))
            for bundle in bundles
            if fits(bundle, left)
        )
        return max([best(first + 1, left), *(value + best(first + 1, after) for after in afters)])

    return best(0, tuple(supplies))
