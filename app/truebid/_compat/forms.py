"""Form readers that programs written for release 0.1 import from `app.console.forms`. The console uses none of them."""

import re

from truebid.console import terms_form
from truebid.console.forms import Parsed, Typed, moment, whole
from truebid.domain.strict_json import Document
from truebid.refusals import Invalid


def deadline(typed: Typed) -> str | None:
    return moment(typed, "closes_at")


def terms_from(typed: Typed, network: bool) -> Parsed:
    return terms_form.terms_from(typed, "network" if network else "goods")


def bid_from(typed: Typed, terms: Document) -> Parsed:
    """A good's field is named by its place in the terms."""
    value = {"value": typed.get("value", "").strip()}
    if "network" in terms:
        for end in ("source", "target"):
            if not typed.get(end):
                raise Invalid("Choose a place.", end)
        ends = {"source": typed["source"], "target": typed["target"]}
        return Parsed({**ends, "demand": whole(typed.get("demand", "")), **value}, str)
    numbers = chosen_goods(typed, len(terms["goods"]))
    if not numbers:
        raise Invalid("Choose at least one good.", "bundle")
    chosen = {terms["goods"][number]["name"]: f"good-{number}" for number in numbers}
    fields = {f"bundle.{name}": field for name, field in chosen.items()}
    bundle = {name: whole(typed[field].strip()) for name, field in chosen.items()}
    return Parsed({"bundle": bundle, **value}, lambda place: fields.get(place, place))


def chosen_goods(typed: Typed, count: int) -> list[int]:
    wanted = (re.fullmatch("good-(0|[1-9][0-9]{0,5})", name) for name, text in typed.items() if text.strip().strip("0"))
    return sorted(int(match[1]) for match in wanted if match and int(match[1]) < count)


def typed_from(bid: Document, terms: Document) -> Typed:
    """A standing bid, as its form was filled in."""
    typed = {field: str(bid[field]) for field in ("source", "target", "demand", "value") if field in bid}
    bundle = bid.get("bundle", {})
    goods = enumerate(good["name"] for good in terms.get("goods", ()))
    return typed | {f"good-{number}": str(bundle[name]) for number, name in goods if name in bundle}
