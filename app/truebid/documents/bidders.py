"""Bidders and their tokens."""

from pydantic import Field

from truebid.documents.auctions import Auction
from truebid.documents.base import Absent, Id, Model, Page


class Token(Model):
    id: Id
    name: str
    token: str = Field(repr=False)
    """Shown only this once."""


class Registration(Model):
    id: Id
    name: str
    token: str | None = Field(repr=False)
    """Shown only this once; null for a bidder that is invited by mail."""


class Tokens(Model):
    items: list[Registration]
    warnings: Absent[list[str]] = None
    """Of names that differ from others only in case, spaces or invisible characters."""


class Bidder(Model):
    id: Id
    name: str
    has_bid: bool
    token_swapped: bool
    token_replacements: int
    email: Absent[str] = None


class Bidders(Page[Bidder]):
    pass


class CopiedAuction(Auction):
    bidders: list[Registration]
