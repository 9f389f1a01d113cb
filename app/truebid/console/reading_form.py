"""The controls with which the preview of a sheet corrects its reading.

A control that still shows what was proposed asks for nothing, so that the proposal can follow the other corrections.
A role comes as "price" when it was just chosen, as "kept price" when it was chosen before, and as "likely price" when
the reader refused to go by its own guess.
"""

import re
from collections.abc import Sequence
from itertools import groupby

from truebid.console.forms import Typed
from truebid.domain.strict_json import Document
from truebid.domain.terms import validated
from truebid.formats.sheets.model import MOST_LEFT_OUT, Reading, Role
from truebid.refusals import Invalid

MOST_COLUMNS = 100
TABLES = ("bids", "goods")

_REPEATABLE = (Role.IGNORE, Role.GOOD, Role.BIDS)
_SPAN = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


def corrections(typed: Typed) -> Typed:
    """Only what was changed. Roles and rows that were chosen under another sheet or header no longer hold."""
    changed = {name: text for name, text in typed.items() if name.startswith(tuple(f"{table}-" for table in TABLES))}
    for table in TABLES:
        for name in (f"{table}-header_rows", f"{table}-leave_out"):
            if changed.pop(f"{name}-proposed", None) == changed.get(name):
                changed.pop(name, None)
        sheet, header = changed.get(f"{table}-sheet", ""), changed.get(f"{table}-header_rows", "")
        if changed.pop(f"{table}-sheet-before", sheet) != sheet:
            changed = _only(changed, table, "sheet")
        elif changed.pop(f"{table}-header_rows-before", header) != header:
            changed = _only(changed, table, "sheet", "header_rows")
        changed |= _roles(changed, table, confirmed=typed.get("action") == "read")
    return changed


def without_corrections(typed: Typed) -> Typed:
    return {name: text for name, text in typed.items() if name.partition("-")[0] not in TABLES}


def reading_from(changed: Typed, saved: Reading | None) -> Reading | None:
    """The saved reading, if there is one, with the corrections on top."""
    document = saved.model_dump(exclude_defaults=True) if saved else {}
    document = _corrected(document, changed, "bids")
    if goods := _corrected(document.get("goods", {}), changed, "goods"):
        document["goods"] = goods
    if choice := changed.get("bids-sheet_per_bidder"):
        document["sheet_per_bidder"] = choice == "true"
    return validated(Reading, document) if document else None


def spans(rows: Sequence[int] | None) -> str:
    """Row numbers as they are typed: "2, 7-9"."""
    runs = ([row for _, row in run] for _, run in groupby(enumerate(sorted(rows or ())), lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _only(changed: Typed, table: str, *kept: str) -> Typed:
    names = [f"{table}-{control}" for control in kept]
    return {name: text for name, text in changed.items() if name in names or not name.startswith(f"{table}-")}


def _roles(changed: Typed, table: str, confirmed: bool) -> Typed:
    """A role that only one column can have leaves the column that had it."""
    menus = {name: text.rpartition(" ") for name, text in changed.items() if name.startswith(f"{table}-column-")}
    taken = {role for since, _, role in menus.values() if not since and role and role not in _REPEATABLE}
    roles = {}
    for name, (since, _, role) in menus.items():
        if since == "likely" and not confirmed:
            role = ""
        roles[name] = Role.IGNORE.value if since and role in taken else role
    return roles


def _corrected(reading: Document, changed: Typed, table: str) -> Document:
    controls = {name.partition("-")[2]: text for name, text in changed.items() if name.startswith(f"{table}-")}
    reading = reading | {name: controls[name] for name in ("sheet", "layout") if controls.get(name)}
    for name, label in (("header_rows", "Header rows"), ("leave_out", "Rows to leave out")):
        if name in controls:
            reading[name] = _rows(controls[name], label)
    roles = {name.replace("-", " "): role for name, role in controls.items() if name.startswith("column-") and role}
    if roles:
        reading["columns"] = reading.get("columns", {}) | roles
        if not controls.get("layout"):
            reading.pop("layout", None)  # it follows from the roles
    return reading


def _rows(text: str, label: str) -> list[int]:
    rows: list[int] = []
    for part in text.replace(",", " ").split():
        span = _SPAN.fullmatch(part)
        first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
        if not 1 <= first <= last:
            raise Invalid('Give numbers of rows, such as "2" or "2, 7-9".', label)
        if len(rows) + last - first >= MOST_LEFT_OUT:
            raise Invalid(f"Give at most {MOST_LEFT_OUT:,} rows.", label)
        rows += range(first, last + 1)
    return sorted(set(rows))
