"""Seeded synthetic markets."""

import numpy as np

from truebid.mechanism.markets import (
    UNLIMITED,
    Bundles,
    Demands,
    GoodsMarket,
    Ints,
    NetworkMarket,
    indices,
    ints,
    offsets,
)
from truebid.mechanism.rules import Rule


def market_of(supplies: Ints, bids: Bundles) -> GoodsMarket:
    return GoodsMarket(Rule.GREEDY_1, ints(supplies), np.zeros_like(supplies), np.zeros_like(supplies), bids)


def random_market(
    count: int, goods: int = 10_000, supply: tuple[int, int] = (40, 60), quantity: int = 1, seed: int = 1
) -> GoodsMarket:
    """Bids for 1 to 8 goods, each worth 0.5 to 1.5 times what its goods commonly fetch (50.00 to 150.00 a unit)."""
    random = np.random.default_rng(seed)
    sizes = random.integers(1, 9, count)
    starts = offsets(sizes)
    owners = np.repeat(np.arange(count), sizes)
    # Gaps that add up to at most one lap round the goods keep a bundle's goods different.
    laps = np.cumsum(random.integers(1, goods // 8 + 1, starts[-1]))
    wanted = (laps + random.integers(0, goods, count)[owners]) % goods
    wanted = np.sort(owners * goods + wanted) % goods
    quantities = random.integers(1, quantity + 1, starts[-1])
    worth = np.add.reduceat(random.integers(5_000, 15_001, goods)[wanted] * quantities, starts[:-1])
    bids = Bundles(starts, indices(wanted), indices(quantities), ints(worth * random.uniform(0.5, 1.5, count)))
    return market_of(random.integers(supply[0], supply[1] + 1, goods), bids)


def tied_market(count: int) -> GoodsMarket:
    """99 bids in 100 have exactly the same rank, though their sizes and values differ."""
    market = random_market(count, supply=(50, 50))
    bids, random = market.bids, np.random.default_rng(2)
    sizes = np.diff(bids.starts)
    quantities = np.repeat(sizes, sizes)  # s units each of s goods has a size in proportion to s
    values = np.where(random.random(count) < 0.99, 10_000 * sizes, bids.values)
    return market_of(market.supplies, bids._replace(quantities=indices(quantities), values=ints(values)))


def hub_market(count: int) -> GoodsMarket:
    """Every bundle includes good 0, of which there is enough for one bid in twenty."""
    market = random_market(count)
    market.bids.goods[market.bids.starts[:-1]] = 0
    market.supplies[0] = count // 20
    return market


def blocked_twice_market(count: int) -> GoodsMarket:
    """A third of the bids win A, a third win B, and the rest lose both, setting nobody's price."""
    third, random = count // 3, np.random.default_rng(3)
    kinds = random.permutation(np.repeat([0, 1, 2], third))
    starts = offsets(np.where(kinds == 2, 2, 1))
    goods = np.ones(starts[-1], np.int32)
    goods[starts[:-1]] = kinds == 1
    values = np.where(kinds == 2, random.integers(1, 10**6, len(kinds)), random.integers(10**6, 10**7, len(kinds)))
    return market_of(ints([third, third]), Bundles(starts, goods, np.ones_like(goods), values))


def small_holders_market(count: int) -> GoodsMarket:
    """Half of the bids win one unit of a good, and the rest each fall short of it by more, all differently."""
    half, random = count // 2, np.random.default_rng(4)
    quantities = random.permutation(np.concatenate((np.ones(half - 1), [1], 2 + np.arange(half) % (half - 1))))
    values = np.where(quantities == 1, 10**7, 0) + random.integers(1, 10**6, len(quantities))
    bids = Bundles(np.arange(2 * half + 1), np.zeros(2 * half, np.int32), indices(quantities), values)
    return market_of(ints([half]), bids)


def used_up_market(count: int, held: int = 8, wanted: int = 9, quantity: int = 1, goods: int = 32) -> GoodsMarket:
    """Half of the bids win `held` goods each and use them all up. The rest lose `wanted` goods each."""
    half, random = count // 2, np.random.default_rng(5)
    chosen = [np.sort(random.random((half, goods)).argsort()[:, :size]).ravel() for size in (held, wanted)]
    quantities = random.integers(1, quantity + 1, half * (held + wanted))
    values = np.concatenate((random.integers(10**12, 10**13, half), random.integers(1, 10**6, half)))
    starts = offsets(np.repeat([held, wanted], half))
    supplies = np.bincount(chosen[0], quantities[: half * held], goods)
    return market_of(ints(supplies), Bundles(starts, indices(np.concatenate(chosen)), indices(quantities), values))


def long_bundles_market(count: int, length: int = 16_000) -> GoodsMarket:
    """As many entries as `count` random bids have, in long bundles on supplies up to 10^9, with values near 10^14."""
    bids, random = max(4, 9 * count // 2 // length), np.random.default_rng(6)
    supplies = random.integers(10**8, 10**9, length)
    quantities = random.integers(1, 4 * supplies // bids + 1, (bids, length)).ravel()
    goods, values = np.tile(np.arange(length), bids), random.integers(10**14, 2 * 10**14, bids)
    return market_of(supplies, Bundles(np.arange(bids + 1) * length, indices(goods), indices(quantities), values))


def one_pair_market(count: int, most: int = 10, nodes: int = 30, load: float = 1.1) -> NetworkMarket:
    """Like bids for 1 to `most` units, all between the same two of some fully joined nodes."""
    random = np.random.default_rng(7)
    sources, targets = np.triu_indices(nodes, 1)
    amounts = random.integers(1, most + 1, count)
    capacity = max(2 * most, int(np.sum(amounts) / (nodes - 1) / load))
    on_links = random.integers(capacity * 3 // 4, capacity * 5 // 4 + 1, len(sources))
    values = ints(np.sqrt(amounts) * random.integers(100_000, 101_000, count))
    bids = Demands(np.zeros(count, np.int64), np.ones(count, np.int64), amounts, values)
    return NetworkMarket(False, ints(sources), ints(targets), np.append(on_links, np.full(nodes, UNLIMITED)), 0, bids)


def mesh_market(nodes: int, links: int, count: int, load: float, seed: int = 1) -> NetworkMarket:
    """A ring with chords between near nodes, and bids between any two. `load` is about demand over capacity."""
    random = np.random.default_rng(seed)
    sources = np.concatenate((np.arange(nodes), random.integers(0, nodes, links - nodes)))
    steps = np.concatenate((np.ones(nodes), random.integers(2, max(3, nodes // 10), links - nodes)))
    starts, amounts = random.integers(0, nodes, count), random.integers(1, 11, count)
    ends = (starts + random.integers(1, nodes, count)) % nodes
    capacity = max(10, int(8 * np.sum(amounts) / links / load))
    capacities = np.concatenate((random.integers(capacity, 2 * capacity, links), np.full(nodes, UNLIMITED)))
    bids = Demands(starts, ends, amounts, amounts * random.integers(5_000, 15_001, count))
    return NetworkMarket(False, sources, ints((sources + steps) % nodes), capacities, 0, bids)
