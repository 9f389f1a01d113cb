"""Follows the reading of a sheet of goods, or of sheets of links and nodes."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, Decimal

from truebid.domain.money import fewest_decimals, significand
from truebid.domain.strict_json import Document
from truebid.domain.values import quoted
from truebid.formats.parsed import ParsedTerms
from truebid.formats.sheets.model import AMOUNTS, COUNTS, RESERVES, Layout, Role, SheetReading
from truebid.formats.sheets.numerals import Numerals, number_in
from truebid.formats.sheets.parse.layouts import EXACTLY
from truebid.formats.sheets.parse.stray_cells import Shape
from truebid.formats.sheets.sheet import Sheet
from truebid.formats.sheets.tables import Cell, Remarks, alike, listed, name_in, text_of, tidy
from truebid.formats.sheets.tender_words import LUMP_SUM
from truebid.formats.sheets.vocabulary import ANSWERS, CEILING_WORDS, currency_in
from truebid.limits import MAX_GOODS, MAX_LINKS, MAX_NAME_LENGTH, MAX_NODES, MAX_UNITS, MOST_ERRORS
from truebid.refusals import Ambiguous, Invalid, Refusal, TooLarge

_LIMITS = {"goods": MAX_GOODS, "links": MAX_LINKS, "nodes": MAX_NODES}
_YES_OR_NO = ANSWERS | {"1": 1, "x": 1, "0": 0}


@dataclass
class Listing:
    """A sheet's rows as documents, without their empty cells."""

    sheet: Sheet
    columns: dict[str, int]
    rows: list[int] = field(default_factory=list)
    documents: list[Document] = field(default_factory=list)
    aliases: list[tuple[str, str]] = field(default_factory=list)

    def place(self, number: int, role: str | None) -> str:
        return self.sheet.place(self.rows[number], self.columns.get(role or ""))


def read_listing(
    sheet: Sheet,
    reading: SheetReading,
    nodes: tuple[Sheet, SheetReading] | None,
    remarks: Remarks,
    whole_lines: bool = False,
) -> ParsedTerms:
    """Parse the goods or the links. With `whole_lines`, a line that does not divide into units becomes one unit."""
    listing = _listing(sheet, reading, remarks, whole_lines)
    if reading.layout is Layout.LINKS:
        terms = read_network(listing, _listing(*nodes, remarks) if nodes else None, remarks)
        terms.nodes_reading = nodes[1] if nodes else None
    else:
        whole = _divide_lines(listing, remarks, whole_lines)
        terms = read_goods(listing, remarks)
        terms.whole_lines = whole
    terms.reading = reading
    terms.headings = {role: sheet.headings[at] for role, at in listing.columns.items()}
    ceilings = [sheet.headings[at] for at, key in enumerate(sheet.keys) if key in CEILING_WORDS]
    if ceilings and terms.headings.keys().isdisjoint(RESERVES):
        terms.headings["ceiling"] = ceilings[0]
    return terms


def quantity_of(numerals: Numerals, cell: Cell) -> Decimal:
    """Read a line's quantity, which may be a fraction such as 12.5 tonnes."""
    try:
        return Decimal(numerals.count(cell, ""))
    except Refusal:
        if not 0 < (number_in(cell, numerals.mark) or 0) <= MAX_UNITS or currency_in(text_of(cell)):
            raise
    return Decimal(numerals.amount(cell, ""))


def _divide_lines(goods: Listing, remarks: Remarks, whole_lines: bool) -> set[str]:
    """Turn each line's budget into a reserve for one unit. Return the goods that count as one unit instead."""
    whole, rounded = [], []
    for number, good in enumerate(goods.documents):
        quantity, line = Decimal(good.get("supply", 1)), good.pop("line_reserve", None)
        amount, even = line or good.get("reserve"), not quantity % 1
        if amount and (line or not even):
            significand(amount, goods.place(number, "line_reserve" if line else "reserve"))
            tick = Decimal(1).scaleb(-fewest_decimals([amount]))
            total = Decimal(line) if line else EXACTLY.multiply(Decimal(amount), quantity)
            each = EXACTLY.divide(total, quantity or 1).quantize(tick, ROUND_DOWN, EXACTLY)
            exact = each * quantity == total
            even &= exact or not whole_lines
            good["reserve"] = str(each if even else total.quantize(tick, ROUND_DOWN, EXACTLY))
            rounded += [good["name"]] if even and not exact else []
        if "supply" in good:
            good["supply"] = int(quantity) if even else 1
        whole += [] if even else [good["name"]]
    if "line_reserve" in goods.columns:
        goods.columns["reserve"] = goods.columns["line_reserve"]
    if whole:
        remarks.notes.append(f"Each of these lines does not divide into units, so it is one lot: {listed(whole)}.")
    if rounded:
        remarks.warnings.append(f"The budget for one unit was rounded down for {listed(rounded)}.")
    return set(whole)


def read_goods(goods: Listing, remarks: Remarks) -> ParsedTerms:
    if assumed := [good["name"] for good in goods.documents if "supply" not in good]:
        remarks.notes.append(f"No supply is given for {listed(assumed)}, so each has supply 1.")
    decimals = fewest_decimals(good[role] for good in goods.documents for role in AMOUNTS if role in good)
    uses = Counter(alias for alias, _ in set(goods.aliases))
    aliases = {alias: name for alias, name in goods.aliases if uses[alias] == 1}
    return ParsedTerms({"goods": goods.documents}, _locator({"goods": goods}), decimals, aliases=aliases)


def read_network(links: Listing, of_nodes: Listing | None, remarks: Remarks) -> ParsedTerms:
    directed = _same_throughout(links, "directed", False, bool)
    reserve = _same_throughout(links, "reserve", "0", Decimal)
    remarks.notes.append(f"Links are {'directed, from source to target' if directed else 'undirected'}.")
    _name_links(links.documents)
    ends = dict.fromkeys(link[end] for link in links.documents for end in ("source", "target"))
    listings, nodes = {"links": links}, []
    if of_nodes:
        listings["nodes"] = of_nodes
        nodes = list(listings["nodes"].documents)
        if unlinked := [node["name"] for node in nodes if node["name"] not in ends]:
            remarks.warnings.append(f"No link reaches these nodes: {listed(unlinked)}.")
    named = {node["name"] for node in nodes}
    nodes += [{"name": name} for name in ends if name not in named]
    if pair := alike(node["name"] for node in nodes):
        reason = f"The nodes {listed(pair)} differ only in letter case. Spell them alike, or name them apart."
        raise Ambiguous(reason, links.sheet.place())
    network = {"directed": directed, "reserve": reserve, "nodes": nodes, "links": links.documents}
    return ParsedTerms({"network": network}, _locator(listings), fewest_decimals([reserve]))


def _listing(sheet: Sheet, reading: SheetReading, remarks: Remarks, fractions: bool = False) -> Listing:
    roles, kind, left_out = sheet.roles_in(reading.columns), str(reading.layout), set(reading.leave_out or ())
    apart = (Role.IGNORE, Role.CURRENCY, Role.ALIAS)
    listing = Listing(sheet, {role.value: at for at, role in sorted(roles.items()) if role not in apart})
    aliases = [at for at, role in roles.items() if role is Role.ALIAS]
    numerals, shape = Numerals(reading.decimal_mark), Shape(sheet, roles, remarks)
    faults: list[Refusal] = []
    for row, cells in (each for each in sheet.rows() if each[0] not in left_out):
        if len(listing.rows) >= _LIMITS[kind]:
            raise TooLarge(f"The limit is {_LIMITS[kind]:,} {kind}.", sheet.place(row))
        if slipped := shape.fault(row, cells):
            faults.append(slipped.at(sheet.place(row)))
        else:
            document: Document = {}
            for role, column in listing.columns.items():
                try:
                    if role == "supply" and LUMP_SUM.fullmatch(text_of(cells[column])):
                        document[role] = 1
                    elif role == "supply" and fractions and cells[column] != "":
                        document[role] = quantity_of(numerals, cells[column])
                    elif cells[column] != "":
                        document[role] = _value(role, cells[column], numerals)
                    elif role in ("source", "target") or (role == "name" and kind != "links"):
                        raise Invalid("This cell is empty; give a name.")
                except Refusal as refusal:
                    faults.append(refusal.at(sheet.place(row, column)))
            listing.rows.append(row)
            listing.documents.append(document)
            listing.aliases += _aliases(str(document.get("name")), [tidy(text_of(cells[at])) for at in aliases])
        if len(faults) >= MOST_ERRORS:
            break
    if faults:
        raise faults[0].along_with(faults[1:MOST_ERRORS])
    if not listing.rows and kind != "nodes":
        raise Invalid(f"There are no {kind} under this header.", sheet.place(sheet.header_row))
    return listing


def _aliases(name: str, others: list[str]) -> list[tuple[str, str]]:
    """Each other name of a good, alone and as in "1 - North"."""
    pairs = [sorted((name, other), key=lambda text: not text[-1:].isdigit()) for other in others if other]
    both = [
        f"{lot}{number}{between}{word}"
        for number, word in pairs
        for lot in ("", "Lot ")
        for between in (" ", " - ", ": ")
    ]
    return [(alias, name) for alias in (*others, *both) if alias]


def _value(role: str, cell: Cell, numerals: Numerals) -> object:
    if role in AMOUNTS:
        return numerals.amount(cell, "")
    if role in COUNTS:
        return numerals.count(cell, "")
    if role == "description":
        return text_of(cell).removeprefix("#DATE ")
    text = name_in(cell, "")
    if role == "directed" and text.casefold() not in _YES_OR_NO:
        raise Invalid(f"{quoted(text)} is neither yes nor no.")
    return bool(_YES_OR_NO[text.casefold()]) if role == "directed" else text


def _same_throughout(links: Listing, role: str, default: str | bool, meaning: Callable[[str], object]) -> object:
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


def _locator(listings: dict[str, Listing]) -> Callable[[str], str]:
    main = next(iter(listings.values()))

    def locate(place: str) -> str:
        term = re.match(r"(?:network\.)?(\w+)\[(\d+)\]\.?(\w+)?", place)
        if term and term[1] in listings and int(term[2]) < len(listings[term[1]].rows):
            return listings[term[1]].place(int(term[2]), term[3])
        return main.place(0, "reserve") if place == "network.reserve" else place

    return locate
