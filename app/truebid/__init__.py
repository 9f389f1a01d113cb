"""Truthful combinatorial auctions. docs/python.md shows the library and the client.

Each name is loaded when it is first used, and none loads the numeric stack or the server before it is called.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from truebid._compat import moved as _moved

if TYPE_CHECKING:
    from truebid import documents, refusals, testing
    from truebid.client import AsyncClient, Client, KeyFile, ReceiptMismatch, UnexpectedAnswer
    from truebid.documents import Auction, Bid, Certificate, Event, Notice, Outcome, Record, Result
    from truebid.library import ClearedRecord, FileWarning, Verification, clear, compare, pack, verify
    from truebid.refusals import (
        AuctionClosed,
        BelowReserve,
        Forbidden,
        Invalid,
        NotClosed,
        NotFound,
        RateLimited,
        Refusal,
        Unauthorized,
        Unavailable,
        Unsolved,
    )
    from truebid.serving import create_app

__all__ = [
    "AsyncClient",
    "Auction",
    "AuctionClosed",
    "BelowReserve",
    "Bid",
    "Certificate",
    "ClearedRecord",
    "Client",
    "Event",
    "FileWarning",
    "Forbidden",
    "Invalid",
    "KeyFile",
    "NotClosed",
    "NotFound",
    "Notice",
    "Outcome",
    "RateLimited",
    "ReceiptMismatch",
    "Record",
    "Refusal",
    "Result",
    "Unauthorized",
    "Unavailable",
    "UnexpectedAnswer",
    "Unsolved",
    "Verification",
    "clear",
    "compare",
    "create_app",
    "documents",
    "pack",
    "refusals",
    "testing",
    "verify",
]

_moved.install()

_MODULES = ("documents", "refusals", "testing")
_HOMES = ("refusals", "serving", "documents", "library", "client")
"""Where the other names are looked for, the lightest first."""

if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return import_module(f"{__name__}.{name}")
        for home in _HOMES if name in __all__ else ():
            if hasattr(module := import_module(f"{__name__}.{home}"), name):
                return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
