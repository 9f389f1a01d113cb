"""Rewords the messages about a file for a tender, in which a bidder is called a supplier."""

import re

from truebid.formats.checking import AuctionFile
from truebid.refusals import Refusal, Remark, Remedy

_WORD = re.compile(r'"[^"]*"|\([^()]*\)|(?<!role )(?<![\w=])([Bb])idder(?=s?\b)')
"""What stands in quotes or brackets is the user's own text, and the name of a role stays as it must be typed."""


def refusal(original: Refusal) -> Refusal:
    others = list(map(refusal, original.others))
    return type(original)(_text(original.reason), original.place, others, _remedy(original.remedy))


def file(original: AuctionFile) -> AuctionFile:
    original.notes, original.warnings = list(map(_remark, original.notes)), list(map(_remark, original.warnings))
    original.skipped = list(map(refusal, original.skipped))
    return original


def _remark(text: str) -> str:
    return type(text)(_text(text), _remedy(text.remedy)) if isinstance(text, Remark) else _text(text)


def _remedy(remedy: Remedy | None) -> Remedy | None:
    return remedy and remedy._replace(purpose=_text(remedy.purpose))


def _text(text: str) -> str:
    return _WORD.sub(lambda found: {"B": "Supplier", "b": "supplier"}.get(found[1], found[0]), text)
