"""The controls with which the preview of a sheet corrects its reading.

A control that still shows what was proposed asks for nothing, so that the proposal can follow the other corrections.
A role comes as "price" when it was just chosen, as "kept price" when it was chosen before, and as "likely price" when
the reader refused to go by its own guess.
"""

import re
from collections.abc import Collection, Sequence
from itertools import groupby

from truebid.console.forms import Typed
from truebid.domain.strict_json import Document
from truebid.domain.terms import validated
from truebid.formats.sheets.model import MOST_LEFT_OUT, REPEATABLE, Reading, Role, RowRole
from truebid.refusals import Invalid

MOST_COLUMNS = 100

_TABLES = ("bids", "goods")
_ROW_LISTS = {"header_rows": "Header rows", "leave_out": "Rows to leave out"}
_SPAN = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


def corrected(typed: Typed, tables: Collection[str]) -> Typed:
    """The form, with only the corrections of these tables left of the reading's controls."""
    kept = {name: text for name, text in typed.items() if name.partition("-")[0] not in _TABLES}
    for table in tables:
        changes = _changes(_controls(typed, table), confirmed=typed.get("action") == "read")
        kept |= {f"{table}-{name}": text for name, text in changes.items()}
    return kept


def menus(typed: Typed) -> Typed:
    """The controls of the reading that cannot be mistyped."""
    controls = ((name, *name.partition("-")) for name in typed)
    return {name: typed[name] for name, table, _, control in controls if table in _TABLES and control not in _ROW_LISTS}


def reading_from(typed: Typed, saved: Reading | None) -> Reading | None:
    """The saved reading, if there is one, with the corrections on top."""
    document = saved.model_dump(exclude_defaults=True) if saved else {}
    document = _with(document, _controls(typed, "bids"))
    if goods := _with(document.get("goods", {}), _controls(typed, "goods")):
        document["goods"] = goods
    if choice := typed.get("bids-sheet_per_bidder"):
        document["sheet_per_bidder"] = choice == "true"
    return validated(Reading, document) if document else None


def row_roles(typed: Typed) -> tuple[dict[int, RowRole], list[int]]:
    """Return what the menus beside the rows say: the rows that are kept or are packages, and those left out."""
    found = (re.fullmatch(r"bids-row-([1-9][0-9]{0,8})", name) for name in typed)
    said = {int(each[1]): typed[each[0]] for each in found if each}
    roles = {row: RowRole(role) for row, role in said.items() if role in tuple(RowRole)}
    return roles, sorted(row for row, role in said.items() if role == "out")


def roles_by_heading(typed: Typed) -> dict[str, str]:
    """Return the roles that were chosen for several files, whose columns may stand in any order."""
    return {name.removeprefix("heading-"): role for name, role in typed.items() if name.startswith("heading-") and role}


def spans(rows: Sequence[int] | None) -> str:
    """Row numbers as they are typed: "2, 7-9"."""
    runs = ([row for _, row in run] for _, run in groupby(enumerate(sorted(rows or ())), lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _controls(typed: Typed, table: str) -> Typed:
    return {name.partition("-")[2]: text for name, text in typed.items() if name.startswith(f"{table}-")}


def _changes(controls: Typed, confirmed: bool) -> Typed:
    """Roles and rows that were chosen under another sheet or header no longer hold."""
    for name in _ROW_LISTS:
        if controls.pop(f"{name}-proposed", None) == controls.get(name):
            controls.pop(name, None)
    for name, kept in (("sheet", ["sheet"]), ("header_rows", ["sheet", "header_rows"])):
        if controls.pop(f"{name}-before", "") != controls.get(name, ""):
            return {each: controls[each] for each in kept if each in controls}
    return controls | _roles(controls, confirmed)


def _roles(controls: Typed, confirmed: bool) -> Typed:
    """A role that only one column can have leaves the column that had it."""
    chosen = {name: text.rpartition(" ") for name, text in controls.items() if name.startswith("column-")}
    taken = {role for since, _, role in chosen.values() if not since and role and role not in REPEATABLE}
    roles = {}
    for name, (since, _, role) in chosen.items():
        if since == "likely" and not confirmed:
            role = ""
        roles[name] = Role.IGNORE.value if since and role in taken else role
    return roles


def _with(reading: Document, controls: Typed) -> Document:
    reading = reading | {name: controls[name] for name in ("sheet", "layout") if controls.get(name)}
    reading |= {name: rows_in(controls[name], label) for name, label in _ROW_LISTS.items() if name in controls}
    if len(reading.get("header_rows") or ()) > 2:
        raise Invalid("A header can have one row or two.", _ROW_LISTS["header_rows"])
    roles = {name.replace("-", " "): role for name, role in controls.items() if name.startswith("column-") and role}
    if roles:
        reading["columns"] = reading.get("columns", {}) | roles
        if not controls.get("layout"):
            reading.pop("layout", None)  # it follows from the roles
    return reading


def rows_in(text: str, label: str) -> list[int]:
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
