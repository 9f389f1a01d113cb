"""The bid form of release 0.2, as programs import it from `truebid.console.bid_forms`. The console no longer uses it.

The form edits one offer at a time: a field for each good, named by its place in the terms, and `value` and `group`.
Offers that were added before travel along in it, as `offer-N-bundle`, `offer-N-value` and `offer-N-group`.
"""

import re
from itertools import count, islice
from string import ascii_uppercase
from typing import NamedTuple

from truebid.console.forms import Typed, amount, plainly, whole
from truebid.domain.catalog import Catalog
from truebid.domain.offers import offers_of
from truebid.domain.strict_json import Document
from truebid.refusals import Refusal

_GOOD = re.compile("good-(0|[1-9][0-9]{0,5})")
_ADDED = re.compile("offer-(0|[1-9][0-9]{0,3})-bundle")
_PAIR = re.compile("([0-9]{1,6}):([0-9]{1,10})")


class TypedOffer(NamedTuple):
    prefix: str
    """The start of its fields' names. Empty for the offer that is being edited."""
    quantities: dict[int, str]
    value: str
    group: str


def added_offers(typed: Typed, catalog: Catalog) -> list[TypedOffer]:
    offers, goods = [], len(catalog.terms.goods or ())
    for number in sorted(int(match[1]) for match in map(_ADDED.fullmatch, typed) if match):
        prefix = f"offer-{number}-"
        quantities = {int(good): units for good, units in _PAIR.findall(typed[f"{prefix}bundle"]) if int(good) < goods}
        offers.append(TypedOffer(prefix, quantities, typed.get(f"{prefix}value", ""), typed.get(f"{prefix}group", "")))
    return offers


def offer_being_edited(typed: Typed, catalog: Catalog) -> TypedOffer:
    wanted = {int(match[1]): text.strip() for name, text in typed.items() if (match := _GOOD.fullmatch(name))}
    goods = len(catalog.terms.goods or ())
    quantities = {good: text for good, text in sorted(wanted.items()) if good < goods and text.strip("0")}
    return TypedOffer("", quantities, typed.get("value", "").strip(), typed.get("group", ""))


def groups_on_offer(offers: list[TypedOffer]) -> list[str]:
    """Those in use, and one more."""
    used = list(dict.fromkeys(offer.group for offer in offers if offer.group))
    names = (letter + str(series or "") for series in count() for letter in ascii_uppercase)
    return used + list(islice((name for name in names if name not in used), 1))


def checked(typed: Typed, catalog: Catalog) -> tuple[Document | None, dict[str, str]]:
    """The bid in normal form, or else the errors by field. Each offer's bundle and amount are looked at apart."""
    if catalog.terms.network:
        return _checked_on_network(typed, catalog)
    edited, added = offer_being_edited(typed, catalog), added_offers(typed, catalog)
    offers = added if added and not edited.quantities and not edited.value else [*added, edited]
    errors: dict[str, str] = {}
    documents = [_checked_offer(offer, catalog, errors) for offer in offers]
    if errors:
        return None, errors
    listed = [each | {"group": offer.group or None} for each, offer in zip(documents, offers, strict=True)]
    try:
        return catalog.document(catalog.check({"offers": listed} if len(offers) > 1 else documents[0])), {}
    except Refusal as refusal:
        return None, {"bundle": refusal.reason}


def _checked_offer(offer: TypedOffer, catalog: Catalog, errors: dict[str, str]) -> Document:
    names = {good: catalog.resources[good].name for good in offer.quantities}
    document: Document = {"bundle": {names[good]: whole(text) for good, text in offer.quantities.items()}}
    fields = {} if offer.prefix else {f"bundle.{name}": f"good-{good}" for good, name in names.items()}
    fields["bundle"] = f"{offer.prefix}value" if offer.prefix else "bundle"
    if not names:
        errors[fields["bundle"]] = "Choose at least one good."
    return _with_value(document, offer.value, f"{offer.prefix}value", fields, catalog, errors)


def _checked_on_network(typed: Typed, catalog: Catalog) -> tuple[Document | None, dict[str, str]]:
    errors = {end: "Choose a place." for end in ("source", "target") if not typed.get(end)}
    ask: Document = {end: typed.get(end) for end in ("source", "target")} | {"demand": whole(typed.get("demand", ""))}
    fields = {field: field for field in ask}
    document = _with_value(ask, typed.get("value", "").strip(), "value", fields, catalog, errors)
    return (None, errors) if errors else (catalog.document(catalog.check(document)), {})


def _with_value(
    ask: Document, text: str, field: str, fields: dict[str, str], catalog: Catalog, errors: dict[str, str]
) -> Document:
    """Adds the faults of both to `errors`, so that neither comes as a second surprise."""
    try:
        value = amount(text, field, catalog.terms.currency)
    except Refusal as refusal:
        errors[field], value = refusal.reason, "0"
    try:
        catalog.check(ask | {"value": value})
    except Refusal as refusal:
        errors.setdefault(fields.get(refusal.place, field), refusal.reason)
    return ask | {"value": value}


def typed_from(bid: Document, catalog: Catalog, all_added: bool = False) -> Typed:
    """A bid as its form holds it. A single offer is left to be edited, unless `all_added`."""
    if "source" in bid:
        return {field: str(bid[field]) for field in ("source", "target", "demand")} | {"value": plainly(bid["value"])}
    if "bundle" not in bid and "offers" not in bid:
        return {}
    numbers = {resource.name: number for number, resource in enumerate(catalog.resources)}
    offers = [
        TypedOffer(
            f"offer-{place}-" if all_added or "offers" in bid else "",
            {numbers[name]: str(units) for name, units in offer["bundle"].items()},
            plainly(offer["value"]),
            offer["group"] or "",
        )
        for place, offer in enumerate(offers_of(bid))
    ]
    return {name: text for offer in offers for name, text in fields_of(offer).items()}


def fields_of(offer: TypedOffer) -> Typed:
    if offer.prefix:
        bundle = {f"{offer.prefix}bundle": " ".join(f"{good}:{units}" for good, units in offer.quantities.items())}
    else:
        bundle = {f"good-{good}": units for good, units in offer.quantities.items()}
    return bundle | {f"{offer.prefix}value": offer.value, f"{offer.prefix}group": offer.group}


def with_offer_added(typed: Typed, catalog: Catalog) -> tuple[Typed, dict[str, str]]:
    """The form with the offer being edited moved to the list, or else unchanged and with that offer's errors."""
    edited, added, errors = offer_being_edited(typed, catalog), added_offers(typed, catalog), dict[str, str]()
    _checked_offer(edited, catalog, errors)
    if len(added) >= catalog.offers_in_bid:
        errors["bundle"] = f"A bid can have no more offers than {catalog.offers_in_bid:,}."
    if errors:
        return typed, errors
    kept = {name: text for name, text in typed.items() if name.startswith("resources_")}
    for place, offer in enumerate([*added, edited]):
        kept |= fields_of(offer._replace(prefix=f"offer-{place}-"))
    return kept, {}


def without_offer(typed: Typed, prefix: str) -> Typed:
    return {
        name: text
        for name, text in typed.items()
        if name not in (f"{prefix}bundle", f"{prefix}value", f"{prefix}group")
    }
