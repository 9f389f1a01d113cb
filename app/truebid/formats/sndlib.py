"""Reads a network and its demands from SNDlib's native format. The demands carry no prices, so value = demand."""

import io
import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from truebid.domain.catalog import Catalog
from truebid.domain.money import fewest_decimals, shortest, significand
from truebid.domain.values import counted, quoted
from truebid.formats.parsed import Entry, ParsedFile, ReadOptions
from truebid.limits import MAX_DECIMALS, MAX_UNITS
from truebid.refusals import Invalid, NoRoute, Remedy, TooLarge

_SECTION = re.compile(r"([A-Z_]+)\s*\(")
_NODE = re.compile(r"([^\s()]+)(?:\s*\(([^()]*)\))?")
_ENDS = r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)\s*"
_LINK = re.compile(_ENDS + r"([^\s()]+)(?:\s+[^\s()]+){3}\s*\(([^()]*)\)")
_DEMAND = re.compile(_ENDS + r"\S+\s+(\S+)\s+(\S+)")
_MOST_ENTRIES = 100_000
_SHAPES = {
    "NODES": (_NODE, "NAME ( LONGITUDE LATITUDE )"),
    "LINKS": (
        _LINK,
        "NAME ( SOURCE TARGET ) CAPACITY COST ROUTING_COST SETUP_COST ( MODULE_CAPACITY MODULE_COST ... )",
    ),
    "DEMANDS": (_DEMAND, "NAME ( SOURCE TARGET ) ROUTING_UNIT AMOUNT MAX_PATH_LENGTH"),
}


class _Line(NamedTuple):
    row: int
    words: tuple[str, ...]


def looks_like(head: str) -> bool:
    return head.lstrip().startswith("?SNDlib") or bool(re.search(r"^[ \t]*NODES[ \t]*\([ \t]*$", head, re.MULTILINE))


def read(text: str, options: ReadOptions, catalog: Catalog | None) -> ParsedFile:
    sections = _sections(text)
    nodes, links, demands = sections["NODES"], sections["LINKS"], sections["DEMANDS"]
    if not links:
        raise Invalid("An SNDlib network needs a LINKS section with at least one link.")
    given = None if options.capacity is None else _amount(options.capacity, "capacity")
    if given == 0:
        raise Invalid("A capacity must be above 0.", "capacity")
    capacities = [given or _capacity(link) for link in links]
    amounts = [_amount(demand.words[3], f"line {demand.row}") for demand in demands]
    scale = _scale(capacities, amounts)
    entries = [
        Entry(row, name, {"source": source, "target": target, "demand": ceil(amount * scale), "value": written})
        for (row, (name, source, target, written, _)), amount in zip(demands, amounts, strict=True)
        if amount
    ]
    network = {
        "nodes": [{"name": node.words[0]} for node in nodes],
        "links": [
            {"name": link.words[0], "source": link.words[1], "target": link.words[2], "capacity": floor(size * scale)}
            for link, size in zip(links, capacities, strict=True)
        ],
    }
    terms = {"title": options.name, "decimals": fewest_decimals(line.words[3] for line in demands), "network": network}

    def locate_term(place: str) -> str:
        term = re.match(r"network\.(nodes|links)\[(\d+)\]", place)
        return f"line {sections[term[1].upper()][int(term[2])].row}" if term else place

    parsed = ParsedFile("SNDlib", None if catalog else terms, entries, lambda row, _: f"line {row}", locate_term)
    parsed.tolerated, parsed.coordinates = (NoRoute,), _coordinates(nodes)
    source = f"{options.capacity}, as asked" if given else "its pre-installed capacity, or else its largest module"
    if not catalog:
        parsed.notes.append(f"Links are undirected, and each link's capacity is {source}.")
    parsed.notes.append("The demands carry no prices, so each one's value is its demand.")
    parsed.notes.extend(_caveats(demands, amounts, scale))
    return parsed


def _coordinates(nodes: list[_Line]) -> dict[str, tuple[float, float]]:
    """They only serve a drawing, so unless every node has them they are passed over."""
    try:
        points = {name: tuple(map(float, (place or "").split())) for _, (name, place) in nodes}
        located = {unicodedata.normalize("NFC", name): (x, y) for name, (x, y) in points.items()}
    except ValueError:
        return {}
    return located if all(abs(x) < 1e9 and abs(y) < 1e9 for x, y in located.values()) else {}


def _caveats(demands: list[_Line], amounts: list[Fraction], scale: Fraction) -> Iterator[str]:
    if scale != 1:
        unit = shortest(int(10**MAX_DECIMALS / scale), MAX_DECIMALS)
        reason = "to make them whole" if scale > 1 else f"to stay within the limit of {MAX_UNITS:,}"
        yield f"Capacities and demands are scaled to units of {unit}, {reason}; values are not scaled."
    if rounded := sum((amount * scale).denominator != 1 for amount in amounts):
        yield f"Rounded up to a whole unit: {counted(rounded, 'demand')}. Capacities are rounded down."
    if empty := amounts.count(Fraction(0)):
        yield f"Left out for asking for nothing: {counted(empty, 'demand')}."
    if any(demand.words[4].upper() != "UNLIMITED" for demand in demands):
        yield "The demands' limits on path length are not applied."


def _sections(text: str) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = {name: [] for name in _SHAPES}
    section, opened, depth = "", 0, 0
    for row, raw in enumerate(io.StringIO(text, "\n"), 1):
        line = raw.partition("#")[0].strip()
        if not line or line.startswith("?"):
            continue
        if not depth:
            if not (start := _SECTION.match(line)):
                raise Invalid("Expected the start of a section, such as LINKS (.", f"line {row}")
            section, opened = start[1], row
            if section in _SHAPES and line[start.end() :].strip() not in ("", ")"):
                raise Invalid("Put each entry of a section on a line of its own.", f"line {row}")
        elif section in _SHAPES and line != ")":
            pattern, shape = _SHAPES[section]
            if not (match := pattern.fullmatch(line)):
                raise Invalid(f"Expected {shape}.", f"line {row}")
            if len(sections[section]) == _MOST_ENTRIES:
                raise TooLarge(
                    f"This section is far past the limits of a network, at {_MOST_ENTRIES:,} entries.", f"line {row}"
                )
            sections[section].append(_Line(row, match.groups()))
        depth = max(0, depth + line.count("(") - line.count(")"))
    if depth:
        raise Invalid(f"The section {quoted(section)} is never closed; is the file cut short?", f"line {opened}")
    return sections


def _capacity(link: _Line) -> Fraction:
    place, modules = f"line {link.row}", link.words[4].split()
    if len(modules) % 2:
        raise Invalid("Each module is a capacity and a cost.", place)
    capacity = _amount(link.words[3], place) or max((_amount(size, place) for size in modules[::2]), default=0)
    if not capacity:
        remedy = Remedy("To give every link the same capacity", "capacity")
        raise Invalid("This link has no capacity and no module.", place, remedy=remedy)
    return Fraction(capacity)


def _amount(text: str, place: str) -> Fraction:
    digits, exponent = significand(text, place)
    if not -30 <= exponent <= 30 or digits * Fraction(10) ** exponent > 10**18:
        raise Invalid("This amount is out of range.", place)
    return digits * Fraction(10) ** exponent


def _scale(capacities: list[Fraction], demands: list[Fraction]) -> Fraction:
    """The least power of ten that makes every amount whole; or else the greatest that keeps them within the limit."""
    scale, amounts = Fraction(1), {*capacities, *demands}
    while scale < 10**MAX_DECIMALS and any((amount * scale).denominator != 1 for amount in amounts):
        scale *= 10
    while max(amounts) * scale > MAX_UNITS:
        scale /= 10
    return scale
