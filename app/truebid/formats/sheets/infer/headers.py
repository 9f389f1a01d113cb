"""Finds a sheet's header, and tells from its headings what the sheet holds."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from truebid.formats.sheets.infer.supplier_headers import Line, groups_in, groups_under, names_above
from truebid.formats.sheets.model import PRICES, SUPPLIERS, Role, SheetReading
from truebid.formats.sheets.numerals import is_number
from truebid.formats.sheets.sheet import BY_LETTER, ColumnGroup, Sheet, roles_in
from truebid.formats.sheets.tables import HEADER_ROWS, LIST_GOODS, TICKS, Table, first_rows, listed, text_of, tidy
from truebid.formats.sheets.tender_words import tender_role
from truebid.formats.sheets.vocabulary import (
    MEANINGS,
    count_headings,
    currency_in,
    hinted_roles,
    is_known,
    key_of,
    names_stock,
    unit_in,
)
from truebid.refusals import Invalid, Remedy

_SUPPLIER_HEADER_ROWS = 40


def find_header(
    table: Table, origin: str = "", terms_only: bool = False, asked: Sequence[SheetReading] = ()
) -> Sheet | None:
    """Find the row whose headings say most, and return its table. `asked` holds headings that the user explained."""
    explained = {label: role for reading in asked for label, role in reading.columns.items()}
    explained = {label: role for label, role in explained.items() if not BY_LETTER.fullmatch(label.casefold())}
    found: list[tuple[tuple[int, bool], Sheet]] = []
    if not terms_only and (grouped := _supplier_header(table, origin)):
        return grouped
    candidates = list(_candidates(table))
    for rows, headings in candidates:
        roles = roles_in(headings, explained)
        keys = {key_of(heading) for at, heading in enumerate(headings) if at not in roles}
        rates = {Role.RATE} if not terms_only and _offers_rates(headings) else set()
        if kind := _kind(keys, {*roles.values(), *rates}, sum(map(bool, headings)), terms_only):
            sheet = Sheet(table, kind, rows, headings, origin)
            if kind == "bids" and not terms_only:
                for (known, _), above in found:
                    if known > 1 and above.kind != "half bids":
                        reason = f"Put the {above.kind} on a sheet of their own, or in a second file."
                        raise Invalid(reason, above.place(above.header_row), remedy=LIST_GOODS)
            if kind == "bids":
                return sheet
            found.append(((count_headings(headings) + len(roles), len(set(headings) - {""}) > 1), sheet))
    best = max(found, key=lambda pair: pair[0])[1] if found else None
    if not terms_only and not (best and best.kind in ("links", "nodes")):
        for rows, headings in candidates:
            if (not best or rows[0] <= best.header_row) and _asks_questions(headings):
                return Sheet(table, "bids", rows, headings, origin)
    return best


def header_at(table: Table, rows: Sequence[int], kind: str, origin: str = "") -> Sheet:
    """Return the table under the header rows that a reading names."""
    top = dict(first_rows(table, max([HEADER_ROWS, *(row for row in rows if row < 10_000)])))
    if missing := [row for row in rows if row not in top]:
        raise Invalid(f"The reading has its header in row {missing[0]}, which is empty.", origin)
    lines = [[tidy(text_of(cell)) for cell in top[row]] for row in sorted(rows)]
    if len(lines) > 1 and (groups := groups_under(*lines)):
        return Sheet(table, kind, sorted(rows), _grouped(lines[0], lines[1], groups), origin, groups=groups)
    headings = _combined(*lines) if len(lines) > 1 else lines[0] if lines else [""] * max(map(len, top.values()))
    groups = [] if any(map(_names_bidder, headings)) else groups_in(headings)
    return Sheet(table, kind, sorted(rows), headings, origin, groups=groups)


def _supplier_header(table: Table, origin: str) -> Sheet | None:
    """Find the header of a tabulation in which each supplier has a unit price, a total, or both."""
    rows = _top_rows(table)
    for at, (row, headings) in enumerate(rows[:_SUPPLIER_HEADER_ROWS]):
        if any(map(_names_bidder, headings)):
            continue
        if above := names_above(rows, at):
            return header_at(table, [above[0], row], "bids", origin)
        if (groups := groups_in(headings)) and not any(map(is_number, filter(None, headings))):
            return Sheet(table, "bids", [row], headings, origin, groups=groups)
    return None


def _grouped(top: list[str], below: list[str], groups: list[ColumnGroup]) -> list[str]:
    """Head each supplier's columns "Name / Unit price", and its last one by the name alone if that is the total."""
    if _continues(top, below):
        return _combined(top, below)
    headings = [*below, *top[len(below) :]]
    for name, parts in (group for group in groups if group.name):
        for at, part in parts.items():
            headings[at] = name if at == max(parts) and is_known(key_of(part)) else f"{name} / {part}"
    return headings


def _names_bidder(heading: str) -> bool:
    return MEANINGS["bids"].get(key_of(heading)) in ((Role.BIDDER, 0), (Role.BIDDER, 1))


def _offers_rates(headings: list[str]) -> bool:
    return any(map(_names_bidder, headings)) and Role.RATE in map(tender_role, headings)


def _top_rows(table: Table) -> list[Line]:
    return [(row, [tidy(text_of(cell)) for cell in cells]) for row, cells in first_rows(table, HEADER_ROWS)]


def likely_header(table: Table, origin: str = "") -> Sheet | None:
    """Guess the header of a table whose headings are not known: its first full row, unless that holds figures."""
    candidates = list(_candidates(table))
    if not candidates:
        return None
    widths = [sum(map(bool, headings)) for _, headings in candidates]
    usual = Counter(widths).most_common(1)[0][0]
    rows, headings = next(
        each for each, width in zip(candidates, widths, strict=True) if width >= max(usual - 1, 1) + (usual == 2)
    )
    if any(map(is_number, filter(None, headings))) and rows == candidates[0][0]:
        return header_at(table, [], "unknown", origin)
    return Sheet(table, "unknown", rows, headings, origin)


def missing_header(sheet: Sheet, wanted: str, remedy: Remedy | None) -> Invalid:
    """Make the refusal that says which header was looked for, and what stood there instead."""
    first = listed(text_of(cell) for _, cells in first_rows(sheet.table, 1) for cell in cells if cell != "")
    return Invalid(
        f"No header row was found, such as {wanted}. The first row has {first}.", sheet.place(), remedy=remedy
    )


def mentions_stock(table: Table) -> bool:
    return names_stock(key_of(text_of(cell)) for _, cells in first_rows(table, HEADER_ROWS) for cell in cells)


def _candidates(table: Table) -> Iterator[tuple[list[int], list[str]]]:
    """Yield each of the first rows as a possible header, together with the next where that continues it."""
    rows = _top_rows(table)
    for (row, top), (next_row, below) in zip(rows, [*rows[1:], (0, [])], strict=False):
        if next_row == row + 1 and _continues(top, below):
            yield [row, next_row], _combined(top, below)
        else:
            yield [row], top


def _continues(top: list[str], below: list[str]) -> bool:
    """Whether a row has nothing of its own under the main headings above it, and more headings elsewhere."""
    pairs = [*zip_longest(top, below, fillvalue=""), ("", "")]
    main = adds = False
    for at, (upper, lower) in enumerate(pairs[:-1]):
        meaning = MEANINGS["bids"].get(key_of(upper))
        spans = bool(lower and lower != upper and not pairs[at + 1][0] and pairs[at + 1][1])
        if meaning and meaning.role in (Role.BIDDER, Role.PRICE, Role.BUNDLE) and not spans:
            if lower not in ("", upper) and not (meaning.role is Role.PRICE and _is_unit(lower)):
                return False
            main, adds = True, adds or _is_unit(lower)
        elif lower and lower != upper:
            if upper and not spans and (lower in TICKS or is_number(lower)):
                return False
            adds = True
    return main and adds and sum(map(bool, top)) > 1


def _is_unit(text: str) -> bool:
    return bool(text) and not is_number(text) and bool(currency_in(text) or unit_in(text).sure or text[0] in "([")


def _combined(top: list[str], below: list[str]) -> list[str]:
    pairs = [*zip_longest(top, below, fillvalue=""), ("", "")]
    repeats, group, headings = Counter(below), "", []
    for at, (upper, lower) in enumerate(pairs[:-1]):
        group = upper or group
        last = bool(pairs[at + 1][0] or not pairs[at + 1][1])
        if not lower or lower == upper:
            headings.append(upper)
        elif repeats[lower] > 1 and not _is_unit(lower):  # as each bidder's "Unit price" and "Total"
            headings.append(group if last and is_known(key_of(lower)) else f"{group} / {lower}")
        elif upper and last:
            headings.append(f"{upper} ({lower.strip('()[]')})" if _is_unit(lower) else f"{upper} {lower}")
        else:
            headings.append(lower)
    return headings


def _asks_questions(headings: Sequence[str]) -> bool:
    """Whether long headings, as a web form's are, name a bidder and a price in different columns."""
    if sum(map(bool, headings)) < 3 or any(map(is_number, filter(None, headings))):
        return False
    exact = [MEANINGS["bids"].get(key_of(heading)) for heading in headings]
    roles = [{meaning.role} if meaning else hinted_roles(text) for meaning, text in zip(exact, headings, strict=True)]
    bidders, prices = ({at for at, some in enumerate(roles) if role in some} for role in (Role.BIDDER, Role.PRICE))
    return bool(bidders and prices) and len(bidders | prices) > 1 and not all(exact[at] for at in bidders | prices)


def _kind(keys: set[str], explained: set[Role], width: int, terms_only: bool) -> str | None:
    ranks = {
        kind: dict(sorted((meanings[key] for key in keys if key in meanings), reverse=True))
        | {role: 0 for role in explained if any(role is meaning.role for meaning in meanings.values())}
        for kind, meanings in MEANINGS.items()
    }
    bids, links, nodes, goods = (ranks[kind] for kind in ("bids", "links", "nodes", "goods"))
    if not explained.isdisjoint(PRICES):
        bids[Role.PRICE] = 0
    if not explained.isdisjoint(SUPPLIERS) and not terms_only:
        return "bids"
    says_bidder = bids.get(Role.BIDDER) in (0, 3)
    has_ends = Role.SOURCE in links and Role.TARGET in links
    says_stock = goods.get(Role.SUPPLY) == 0 or Role.REFERENCE_PRICE in goods or goods.get(Role.RESERVE) == 0
    says_stock |= Role.RESERVE in goods and Role.BIDDER not in bids  # a bidder's "Max price" is no ceiling
    if bids.get(Role.BIDDER) in (1, 2) and {Role.BUNDLE, Role.PRICE} <= bids.keys() and "supply" not in keys:
        says_stock = False  # as in Company, Lots, Bid, Reserve
    for_sale = not says_bidder and (terms_only or says_stock or (has_ends and links.get(Role.NAME) == 0))
    if Role.BIDDER in bids and Role.PRICE in bids and width > 2 and not for_sale:
        return "bids"
    if says_bidder or (bids.get(Role.PRICE, 2) < 2 and not for_sale) or ("demand" in keys and has_ends):
        return "half bids" if len(bids) > 1 or (says_bidder and width > 1) else None
    if has_ends and (goods.get(Role.NAME) != 0 or Role.NAME in explained):
        return "links"
    if nodes.get(Role.NAME) == 0 and Role.NAME not in explained:
        return "nodes"
    says_more = len(goods.keys() - {Role.DESCRIPTION}) > 1
    if goods.get(Role.NAME) in (0, 2) or (Role.NAME in goods and (says_more or terms_only)):
        return "goods"
    return None
