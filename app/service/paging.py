"""Pages of lists."""

import re
from typing import Generic, NamedTuple, TypeVar

from app.refusals import Invalid

Item = TypeVar("Item")


class Page(NamedTuple, Generic[Item]):
    items: list[Item]
    next: str | None


def offset_of(cursor: str | None) -> int:
    """For lists that only grow at their end, a cursor is the count of items before the page."""
    if cursor is not None and not re.fullmatch("[0-9]{1,9}", cursor):
        raise bad_cursor()
    return int(cursor or 0)


def page_at(items: list[Item], offset: int, total: int) -> Page[Item]:
    return Page(items, str(offset + len(items)) if offset + len(items) < total else None)


def bad_cursor() -> Invalid:
    return Invalid("Give the `next` of the page before, or leave this out for the first page.", "cursor")
