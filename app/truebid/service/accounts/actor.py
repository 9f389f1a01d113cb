"""The member on whose behalf the present request runs. Each event that the request causes names that member."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

from truebid.service.context import Context

Item = TypeVar("Item")

acting_member: ContextVar[int | None] = ContextVar("acting_member", default=None)
is_identified: ContextVar[bool] = ContextVar("is_identified", default=False)
"""Whether the present request has shown a valid token. Other requests are slowed when there are too many."""


def call_as(context: Context, member: int | None, case: Callable[..., Item], *arguments: object) -> Item:
    """Call a use case on a member's behalf in a child process, which does not inherit `acting_member`."""
    acting_member.set(member)
    return case(context, *arguments)
