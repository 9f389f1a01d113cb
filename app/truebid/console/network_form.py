"""The rows of the terms' form that hold a network's links."""

import re
from collections import Counter

from truebid.console.forms import Money, Typed, amount, whole
from truebid.domain.strict_json import Document
from truebid.domain.values import clean_name, folded
from truebid.refusals import Invalid

COLUMNS = ("source", "target", "capacity", "name")
_ENDS = ("source", "target")


def network_from(
    typed: Typed, rows: dict[int, Typed], around: tuple[list[Document], list[Document]], earlier: Document, money: Money
) -> Document:
    """Read a network whose links are these rows, between the draft's links that the form does not show.

    A place keeps the capacity that a file gave it, and goes with its last link.
    """
    before, after = around
    links = [*before, *_links(rows, before + after, earlier), *after]
    ends, earlier_ends = _ends(links), _ends(earlier["links"])
    respelt = {folded(name): name for name in ends}
    nodes: dict[str, Document] = {}
    for node in earlier["nodes"]:
        name = node["name"] if node["name"] in ends else respelt.get(folded(node["name"]))
        if name or node["name"] not in earlier_ends:
            nodes.setdefault(name or node["name"], node | {"name": name or node["name"]})
    return {
        "directed": "directed" in typed,
        "reserve": amount(typed.get("reserve") or "0", "reserve", *money),
        "nodes": [*nodes.values(), *({"name": name} for name in ends if name not in nodes)],
        "links": links,
    }


def _links(rows: dict[int, Typed], others: list[Document], earlier: Document) -> list[Document]:
    """Read the rows. A link with no name, or with one that was made from its earlier ends, is named by its ends."""
    places = _Places(others, earlier)
    automatic = {link["name"]: link for link in earlier["links"] if _is_named_by_its_ends(link)}
    links = []
    for row, cells in rows.items():
        source, target = (places.spelling(clean_name(cells[end], f"{end}-{row}")) for end in _ENDS)
        if source == target:
            raise Invalid("A link must join two different places.", f"target-{row}")
        link: Document = {"name": cells["name"], "source": source, "target": target}
        if (was := automatic.get(cells["name"])) and any(was[end] != link[end] for end in _ENDS):
            link["name"] = ""
        links.append(link | {"capacity": whole(cells["capacity"]) if cells["capacity"] else None})
    names = {link["name"] for link in (*links, *others)}
    for link in links:
        if not link["name"]:
            stem = _name_by_ends(link)
            numbered = (stem if number == 1 else f"{stem} ({number})" for number in range(1, len(names) + 2))
            link["name"] = next(name for name in numbered if name not in names)
            names.add(link["name"])
    return links


class _Places:
    """Gives one spelling to names that differ only in case or spaces, unless the draft's file kept them apart."""

    def __init__(self, unshown_links: list[Document], earlier: Document) -> None:
        spellings = Counter(folded(node["name"]) for node in earlier["nodes"])
        self._apart = {node["name"] for node in earlier["nodes"] if spellings[folded(node["name"])] > 1}
        self._first = {folded(name): name for name in _ends(unshown_links)}

    def spelling(self, name: str) -> str:
        return name if name in self._apart else self._first.setdefault(folded(name), name)


def _name_by_ends(link: Document) -> str:
    return f"{link['source'][:90]}-{link['target'][:90]}"


def _is_named_by_its_ends(link: Document) -> bool:
    return bool(re.fullmatch(re.escape(_name_by_ends(link)) + r"( \([0-9]+\))?", link["name"]))


def _ends(links: list[Document]) -> dict[str, None]:
    return dict.fromkeys(link[end] for link in links for end in _ENDS)
