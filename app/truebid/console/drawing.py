"""Lays a network out for drawing. Its terms have no coordinates, so distances on the page follow counts of links."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from truebid.domain.strict_json import Document
from truebid.mechanism.markets import Floats

WIDTH, HEIGHT, _MARGIN = 720, 420, 56
_PIVOTS = 150
_ROUNDS = 150
_BOW = 34
_SPARSE = 20
_MOST_LABELS = 100

_Ends = tuple[tuple[int, int], ...]


class DrawnNode(NamedTuple):
    name: str
    x: float
    y: float
    on_path: bool


class DrawnLink(NamedTuple):
    name: str
    curve: str
    x: float
    y: float
    load: int | None
    capacity: int | None
    fullness: str
    on_path: bool


class Label(NamedTuple):
    text: str
    x: float
    y: float
    side: str
    """Which end of it is at x, if not its middle: one near the edge runs inward."""
    rise: float
    on_path: bool


class Drawing(NamedTuple):
    nodes: list[DrawnNode]
    links: list[DrawnLink]
    labels: list[Label]
    directed: bool
    dense: bool


def draw(network: Document, loads: dict[str, int] | None, path: list[str]) -> Drawing:
    numbers = {node["name"]: number for number, node in enumerate(network["nodes"])}
    ends = tuple((numbers[link["source"]], numbers[link["target"]]) for link in network["links"])
    points = _layout(len(numbers), ends)
    parallel, drawn = Counter(map(frozenset, ends)), Counter[frozenset[int]]()
    links, passed = [], set[int]()
    for link, pair in zip(network["links"], ends, strict=True):
        same = frozenset(pair)
        bow = (drawn[same] - (parallel[same] - 1) / 2) * min(_BOW, 4 * _BOW / parallel[same])
        drawn[same] += 1
        curve, x, y = _curve(points[pair[0]], points[pair[1]], bow if pair[0] < pair[1] else -bow)
        load, on_path = loads[link["name"]] if loads else None, link["name"] in path
        fullness = "idle" if not load else "full" if load == link["capacity"] else "used"
        links.append(DrawnLink(link["name"], curve, x, y, load, link["capacity"], fullness, on_path))
        passed.update(pair if on_path else ())
    nodes = [DrawnNode(name, round(points[n].real), round(points[n].imag), n in passed) for name, n in numbers.items()]
    dense = len(nodes) > _SPARSE
    return Drawing(nodes, links, list(_labels(nodes, 9 if dense else 15)), network["directed"], dense)


def _labels(nodes: list[DrawnNode], font_size: int) -> Iterator[Label]:
    """Each goes above or below its node, wherever there is room. Only those on the path are sure to be shown."""
    taken = [(node.x, node.y, font_size) for node in nodes]  # the middle and the width of all that is drawn
    for node in sorted(nodes, key=lambda node: not node.on_path)[:_MOST_LABELS]:
        text = node.name if len(node.name) <= 18 else node.name[:17] + "\u2026"
        width, edge = 0.65 * font_size * len(text), (node.x > WIDTH - 130) - (node.x < 130)
        x = node.x + edge * min(40, width / 2)
        middle, rises = x - edge * width / 2, (-1.3, 1.3) if node.y < HEIGHT / 2 else (1.3, -1.3)
        near = [y for other, y, span in taken if abs(other - middle) < (span + width) / 2]
        free = [rise for rise in rises if all(abs(node.y + rise * font_size - y) > font_size for y in near)]
        for rise in (free or rises * node.on_path)[:1]:
            taken.append((middle, node.y + rise * font_size, round(width)))
            yield Label(text, round(x), node.y, ("", "right", "left")[edge], rise, node.on_path)


def _curve(start: complex, end: complex, bow: float) -> tuple[str, float, float]:
    along = end - start
    middle = (start + end) / 2 + 1j * along / (abs(along) or 1) * bow
    stops = (start, 2 * middle - (start + end) / 2, end)
    curve = "M{} Q{} {}".format(*(f"{stop.real:.1f},{stop.imag:.1f}" for stop in stops))
    share = 0.5 + bow / (8 * _BOW)  # staggers the labels of parallel links
    label = (1 - share) ** 2 * start + 2 * share * (1 - share) * stops[1] + share**2 * end
    return curve, round(label.real), round(label.imag)


@lru_cache(maxsize=32)
def _layout(count: int, ends: _Ends) -> list[complex]:
    """Classical scaling from a sample of nodes; then, if that was all of them, stress majorisation."""
    pivots = np.unique(np.linspace(0, count - 1, min(count, _PIVOTS)).astype(int))
    hops = _hops(count, ends, pivots.tolist())
    squares = hops**2 - np.mean(hops**2, axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    points = (squares @ np.linalg.eigh(squares.T @ squares)[1][:, -2:]) @ np.array([1j, 1])
    points = points / (np.abs(points).max() or 1) * hops.max() / 2
    points += 0.05 * np.exp(2.4j * np.arange(count))  # parts nodes that have the same neighbours
    if len(pivots) == count:
        weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
        for _ in range(_ROUNDS):
            apart = points[:, None] - points
            wanted = points + hops * apart / np.maximum(np.abs(apart), 1e-9)
            points = (points + np.sum(weights * wanted, axis=1) / weights.sum(axis=1)) / 2
    placed = _spread(points.real, WIDTH) + 1j * _spread(points.imag, HEIGHT)
    return [complex(point) for point in placed]


def _spread(values: Floats, size: int) -> Floats:
    span = max(float(np.ptp(values)), 1)
    return np.asarray(size / 2 + (values - (values.max() + values.min()) / 2) / span * (size - 2 * _MARGIN))


def _hops(count: int, ends: _Ends, pivots: list[int]) -> Floats:
    """The fewest links between each node and each pivot. Parts that are not joined lie a little beyond the farthest."""
    neighbours: list[set[int]] = [set() for _ in range(count)]
    for source, target in ends:
        neighbours[source].add(target)
        neighbours[target].add(source)
    hops = np.full((count, len(pivots)), -1.0)
    for column, pivot in enumerate(pivots):
        found, queue = {pivot: 0}, [pivot]
        for node in queue:
            for neighbour in neighbours[node]:
                if neighbour not in found:
                    found[neighbour] = found[node] + 1
                    queue.append(neighbour)
        hops[list(found), column] = list(found.values())
    return np.where(hops < 0, hops.max() + 1, hops)
