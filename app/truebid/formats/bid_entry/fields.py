"""The names of the fields that stand in tables."""

import re

from truebid.domain.terms import Good, Terms

Fields = dict[str, str]

COLUMNS = {
    "lot": ("value", "up_to", "at_least"),
    "offer": ("goods", "value", "group", "up_to", "at_least"),
    "limit": ("at_most", "goods"),
    "discount": ("from", "percent", "goods"),
}

_FIELD = re.compile("([a-z]+)-(0|[1-9][0-9]{0,6})(?:-([a-z_]+))?")


def most_in_row(good: Good, terms: Terms) -> int:
    """Return the most units of a good that one offer can be for. An empty `up_to` of a lot means so many."""
    return min(good.supply, terms.max_quantity or good.supply)


def rows_of(fields: Fields, table: str) -> dict[int, Fields]:
    """Return a table's filled cells by row and column, in the order of the rows. The one column of `good` is ""."""
    rows: dict[int, Fields] = {}
    for name, text in fields.items():
        if (match := _FIELD.fullmatch(name)) and match[1] == table and text.strip():
            column = match[3] or ""
            if column in COLUMNS.get(table, ("",)):
                rows.setdefault(int(match[2]), {})[column] = text.strip()
    return dict(sorted(rows.items()))
