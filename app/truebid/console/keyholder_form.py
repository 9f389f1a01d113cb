"""The fields of the terms form that name keyholders: their pasted lines, and the quorum."""

import json
import re

from truebid.console.forms import Parsed, Typed, whole
from truebid.domain.sealing.limits import MAX_KEYHOLDERS
from truebid.domain.strict_json import Document
from truebid.domain.terms import validated
from truebid.domain.terms.sealing import Keyholder
from truebid.domain.values import quoted
from truebid.refusals import Invalid, Refusal
from truebid.service.context import Context
from truebid.service.sealing import keyholders
from truebid.store.auctions import AuctionRow


def with_keyholders(terms: Parsed, typed: Typed, context: Context, draft: AuctionRow | None = None) -> Parsed:
    """Add the form's keyholders to the terms that were read from it. With no quorum typed, a majority opens."""
    if "keyholders" not in typed:
        return terms
    listed = _pasted(typed["keyholders"])
    for number, each in enumerate(listed, 1):
        try:
            keyholder = validated(Keyholder, each)
        except Refusal as refusal:
            raise Invalid(f"Keyholder {number}, {refusal}", "keyholders") from None
        if keyholders.is_used_elsewhere(context, keyholder.key, draft):
            reason = f"The keys of {quoted(keyholder.name)} belong to another auction, and opening one would open both."
            raise Invalid(f"{reason} Ask for new keys.", "keyholders")
    quorum = whole(typed["quorum"]) if typed.get("quorum") else len(listed) // 2 + 1

    def field_of(place: str) -> str:
        if place.startswith("sealing"):
            return "quorum" if place == "sealing.quorum" else "keyholders"
        return terms.field_of(place)

    return Parsed(terms.document | {"sealing": {"quorum": quorum, "keyholders": listed} if listed else None}, field_of)


def typed_from(terms: Document) -> Typed:
    if not (sealing := terms.get("sealing")):
        return {}
    lines = (json.dumps(each, ensure_ascii=False) for each in sealing["keyholders"])
    return {"keyholders": "\n".join(lines), "quorum": str(sealing["quorum"])}


def _pasted(text: str) -> list[object]:
    """Read JSON objects one after another. A mail program may have broken a line, or curled its quotation marks."""
    text = re.sub(r"(?<=[0-9a-f]{8})\s+(?=[0-9a-f])|(?<=[0-9a-f])\s+(?=[0-9a-f]{8})", "", text)
    text = re.sub(r"[\r\n]+", " ", text if '"' in text else re.sub("[“”]", '"', text))
    listed: list[object] = []
    while text := text.lstrip(" \t,[]"):
        try:
            each, end = json.JSONDecoder().raw_decode(text)
        except (ValueError, RecursionError):
            reason = f"Keyholder {len(listed) + 1} is not whole. Paste each line as it came, from {{ to }}."
            raise Invalid(reason, "keyholders") from None
        if len(listed) == MAX_KEYHOLDERS:
            raise Invalid(f"There can be at most {MAX_KEYHOLDERS} keyholders.", "keyholders")
        listed.append(each)
        text = text[end:]
    return listed
