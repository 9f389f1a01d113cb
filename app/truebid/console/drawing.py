"""Lays a network out for drawing: as a map if its file gave coordinates, and else by counts of links."""

import math
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from truebid.console.labels import Canvas, DrawnNode, Label
from truebid.domain.strict_json import Document
from truebid.mechanism.markets import Floats

_PIVOTS = 150
_ROUNDS = 150
_BOW = 34
_SPARSE = 20
_MOST_FIGURES = 24

_Ends = tuple[tuple[int, int], ...]


class Frame(NamedTuple):
    """The sizes of a drawing for one kind of screen. Scaling a single drawing would make its text too small."""

    width: int
    height: int
    tallest_map: int
    margin: int
    font_sizes: tuple[float, float]
    radii: tuple[float, float]
    """These two are for few nodes, and for many."""


WIDE, NARROW = Frame(720, 420, 680, 44, (15, 10.5), (8, 4)), Frame(320, 340, 480, 20, (12, 8.5), (6, 2.5))


class DrawnLink(NamedTuple):
    name: str
    curve: str
    x: float
    y: float
    load: int | None
    capacity: int | None
    fullness: str
    on_path: bool
    figure: str
    """The link's load and capacity as text, if there is room for them."""


class Drawing(NamedTuple):
    nodes: list[DrawnNode]
    links: list[DrawnLink]
    labels: list[Label]
    directed: bool
    dense: bool
    width: int
    height: int
    font_size: float
    radius: float


def draw(
    network: Document,
    loads: dict[str, int] | None,
    path: list[str],
    coordinates: Mapping[str, tuple[float, float]] | None = None,
    frame: Frame = WIDE,
) -> Drawing:
    numbers = {node["name"]: number for number, node in enumerate(network["nodes"])}
    ends = tuple((numbers[link["source"]], numbers[link["target"]]) for link in network["links"])
    located = [coordinates[name] for name in numbers if coordinates and name in coordinates]
    if len(located) == len(numbers) and 2 * len(set(located)) > len(located):
        points, height = _as_map(located, frame)
    else:
        points, height = _stretched(_layout(len(numbers), ends), frame), frame.height
    passed = {end for link, pair in zip(network["links"], ends, strict=True) if link["name"] in path for end in pair}
    nodes = [DrawnNode(name, round(points[n].real), round(points[n].imag), n in passed) for name, n in numbers.items()]
    dense = len(nodes) > _SPARSE
    font_size, radius = frame.font_sizes[dense], frame.radii[dense]
    canvas = Canvas(nodes, frame.width, height, font_size, radius)
    labels = list(canvas.labels())
    parallel, drawn = Counter(map(frozenset, ends)), Counter[frozenset[int]]()
    links = []
    for link, pair in zip(network["links"], ends, strict=True):
        same = frozenset(pair)
        bow = (drawn[same] - (parallel[same] - 1) / 2) * min(_BOW, 4 * _BOW / parallel[same])
        drawn[same] += 1
        curve, x, y = _curve(points[pair[0]], points[pair[1]], bow if pair[0] < pair[1] else -bow)
        load, capacity = loads[link["name"]] if loads else None, link["capacity"]
        fullness = "idle" if not load else "full" if load == capacity else "used"
        figure = "/".join(f"{each:,}" for each in (load, capacity) if each is not None)
        shown = figure if len(ends) <= _MOST_FIGURES and canvas.take(figure, x, y) else ""
        links.append(DrawnLink(link["name"], curve, x, y, load, capacity, fullness, link["name"] in path, shown))
    return Drawing(nodes, links, labels, network["directed"], dense, frame.width, height, font_size, radius)


def _as_map(located: list[tuple[float, float]], frame: Frame) -> tuple[list[complex], int]:
    """Place the nodes as on a map, north up and to one scale both ways. Also return the height that this takes."""
    east, north = np.array(located).T
    if np.abs(north).max() < 85 and np.abs(east).max() <= 360:  # else they are no degrees
        east = east * math.cos(math.radians(north.mean()))
    room = frame.width - 2 * frame.margin, frame.tallest_map - 2 * frame.margin
    scale = 1 / max(np.ptp(east) / room[0], np.ptp(north) / room[1], 1e-12)
    height = round(float(np.ptp(north)) * scale) + 2 * frame.margin
    points = frame.width / 2 + _centred(east) * scale + 1j * (height / 2 - _centred(north) * scale)
    return list(map(complex, points)), height


def _stretched(layout: list[complex], frame: Frame) -> list[complex]:
    points = np.array(layout)
    x, y = (
        size / 2 + _centred(values) / max(float(np.ptp(values)), 1) * (size - 2 * frame.margin)
        for values, size in ((points.real, frame.width), (points.imag, frame.height))
    )
    return list(map(complex, x + 1j * y))


def _centred(values: Floats) -> Floats:
    return np.asarray(values - (values.max() + values.min()) / 2)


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
    """Place the nodes by their distances: by classical scaling, and in a small network then by stress majorisation."""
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
    return list(map(complex, points))


def _hops(count: int, ends: _Ends, pivots: list[int]) -> Floats:
    """Count the fewest links from each node to each pivot. With no path, it counts as a little over the longest."""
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
