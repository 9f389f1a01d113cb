"""Pages of lists."""

import re
from typing import Generic, NamedTuple, TypeVar

from truebid.domain.strict_json import Document
from truebid.refusals import Invalid

Item = TypeVar("Item")


class Page(NamedTuple, Generic[Item]):
    items: list[Item]
    next: str | None


class Excerpt(NamedTuple):
    """Some consecutive items of a list, and how many it has in all."""

    items: list[Document]
    total: int


def offset_of(cursor: str | None) -> int:
    """For lists that only grow at their end, a cursor is the count of items before the page."""
    if cursor is not None and not re.fullmatch("[0-9]{1,9}", cursor):
        raise bad_cursor()
    return int(cursor or 0)


def page_at(found: Excerpt, offset: int) -> Page[Document]:
    end = offset + len(found.items)
    return Page(found.items, str(end) if end < found.total else None)


def bad_cursor() -> Invalid:
    return Invalid("Give the `next` of the page before, or leave this out for the first page.", "cursor")
