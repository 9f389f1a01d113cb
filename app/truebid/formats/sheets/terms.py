"""Reads what is for sale from a sheet of goods, or from sheets of links and nodes."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

from truebid.domain.money import fewest_decimals
from truebid.domain.strict_json import Document
from truebid.domain.values import quoted
from truebid.formats.parsed import ParsedTerms, ReadOptions
from truebid.formats.sheets.currencies import OneCurrency
from truebid.formats.sheets.headers import Shape, Sheet
from truebid.formats.sheets.numerals import Numerals
from truebid.formats.sheets.tables import TOTAL, Cell, Remarks, alike, listed, name_in, text_of
from truebid.limits import MAX_GOODS, MAX_LINKS, MAX_NAME_LENGTH, MAX_NODES, MOST_ERRORS
from truebid.refusals import Ambiguous, Invalid, Refusal, TooLarge

_AMOUNTS, _COUNTS = ("reserve", "reference_price"), ("supply", "capacity")
_LIMITS = {"goods": MAX_GOODS, "links": MAX_LINKS, "nodes": MAX_NODES}
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(("no", "n", "false", "0"), False)


@dataclass
class _Listing:
    """A sheet's rows as documents, without their empty cells."""

    sheet: Sheet
    columns: dict[str, int]
    rows: list[int] = field(default_factory=list)
    documents: list[Document] = field(default_factory=list)

    def place(self, number: int, role: str | None) -> str:
        return self.sheet.place(self.rows[number], self.columns.get(role or ""))


def read_goods(sheet: Sheet, currency: OneCurrency, options: ReadOptions, remarks: Remarks) -> ParsedTerms:
    goods = _listing(sheet, currency, options, remarks)
    if assumed := [good["name"] for good in goods.documents if "supply" not in good]:
        remarks.notes.append(f"No supply is given for {listed(assumed)}, so each has supply 1.")
    decimals = fewest_decimals(good[role] for good in goods.documents for role in _AMOUNTS if role in good)
    return ParsedTerms({"goods": goods.documents}, _locator({"goods": goods}), decimals)


def read_network(
    sheet: Sheet, node_sheet: Sheet | None, currency: OneCurrency, options: ReadOptions, remarks: Remarks
) -> ParsedTerms:
    links = _listing(sheet, currency, options, remarks)
    directed = _same_throughout(links, "directed", False, bool)
    reserve = _same_throughout(links, "reserve", "0", Decimal)
    remarks.notes.append(f"Links are {'directed, from source to target' if directed else 'undirected'}.")
    _name_links(links.documents)
    ends = dict.fromkeys(link[end] for link in links.documents for end in ("source", "target"))
    listings, nodes = {"links": links}, []
    if node_sheet:
        listings["nodes"] = _listing(node_sheet, currency, options, remarks)
        nodes = list(listings["nodes"].documents)
        if unlinked := [node["name"] for node in nodes if node["name"] not in ends]:
            remarks.warnings.append(f"No link reaches these nodes: {listed(unlinked)}.")
    named = {node["name"] for node in nodes}
    nodes += [{"name": name} for name in ends if name not in named]
    if pair := alike(node["name"] for node in nodes):
        reason = f"The nodes {listed(pair)} differ only in letter case. Spell them alike, or name them apart."
        raise Ambiguous(reason, sheet.place())
    network = {"directed": directed, "reserve": reserve, "nodes": nodes, "links": links.documents}
    return ParsedTerms({"network": network}, _locator(listings), fewest_decimals([reserve]))


def _listing(sheet: Sheet, currency: OneCurrency, options: ReadOptions, remarks: Remarks) -> _Listing:
    columns = sheet.columns()
    listing = _Listing(sheet, columns)
    sheet.describe(f"The {sheet.kind}", columns, remarks)
    amounts, counts = ([columns[role] for role in roles if role in columns] for roles in (_AMOUNTS, _COUNTS))
    numerals = Numerals(sheet, amounts, counts, columns.pop("currency", None), currency, options, remarks)
    shape = Shape(sheet, remarks)
    faults: list[Refusal] = []
    for row, cells in sheet.rows():
        if len(listing.rows) >= _LIMITS[sheet.kind]:
            raise TooLarge(f"The limit is {_LIMITS[sheet.kind]:,} {sheet.kind}.", sheet.place(row))
        if slipped := shape.fill(row, cells):
            faults.append(slipped.at(sheet.place(row)))
        elif _is_total(listing, cells):
            remarks.warnings.append(f"Left out as a row of totals: {sheet.place(row)}.")
        else:
            document = {}
            for role, column in columns.items():
                try:
                    if cells[column] != "":
                        document[role] = _value(role, cells[column], numerals)
                    elif role in ("source", "target") or (role == "name" and sheet.kind != "links"):
                        raise Invalid("This cell is empty; give a name.")
                except Refusal as refusal:
                    faults.append(refusal.at(sheet.place(row, column)))
            listing.rows.append(row)
            listing.documents.append(document)
        if len(faults) >= MOST_ERRORS:
            break
    if faults:
        raise faults[0].along_with(faults[1:MOST_ERRORS])
    if not listing.rows and sheet.kind != "nodes":
        raise Invalid(f"There are no {sheet.kind} under this header.", sheet.place(sheet.header_row))
    return listing


def _is_total(listing: _Listing, cells: list[Cell]) -> bool:
    label = next(text_of(cell) for cell in cells if cell != "")
    ends = [cells[listing.columns[end]] for end in ("source", "target") if end in listing.columns]
    return bool(listing.rows and TOTAL.fullmatch(label)) and (not ends or "" in ends)


def _value(role: str, cell: Cell, numerals: Numerals) -> object:
    if role in _AMOUNTS:
        return numerals.amount(cell, "")
    if role in _COUNTS:
        return numerals.count(cell, "")
    text = name_in(cell, "")
    if role == "directed" and text.casefold() not in _ANSWERS:
        raise Invalid(f"{quoted(text)} is neither yes nor no.")
    return _ANSWERS[text.casefold()] if role == "directed" else text


def _same_throughout(links: _Listing, role: str, default: str | bool, meaning: Callable[[str], object]) -> object:
    """Takes out of the links a term that belongs to the whole network."""
    values = [link.pop(role, default) for link in links.documents]
    for number, value in enumerate(values):
        if meaning(value) != meaning(values[0]):
            reason = f"This differs from row {links.rows[0]}, but it holds for the whole network. Give it on every row."
            raise Invalid(reason, links.place(number, role))
    return values[0]


def _name_links(links: list[Document]) -> None:
    taken = {link["name"] for link in links if "name" in link}
    for link in links:
        if "name" not in link:
            name = stem = f"{link['source']}-{link['target']}"[: MAX_NAME_LENGTH - 10]
            parallel = 1
            while name in taken:
                parallel += 1
                name = f"{stem} ({parallel})"
            link["name"] = name
            taken.add(name)


def _locator(listings: dict[str, _Listing]) -> Callable[[str], str]:
    main = next(iter(listings.values()))

    def locate(place: str) -> str:
        term = re.match(r"(?:network\.)?(\w+)\[(\d+)\]\.?(\w+)?", place)
        if term and term[1] in listings and int(term[2]) < len(listings[term[1]].rows):
            return listings[term[1]].place(int(term[2]), term[3])
        return main.place(0, "reserve") if place == "network.reserve" else place

    return locate
