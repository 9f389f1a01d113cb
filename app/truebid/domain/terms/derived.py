"""What forms, options, documents and copies take from the model of the terms, so that none has a list of its own."""

from collections.abc import Collection
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import Field, create_model

from truebid.domain import strict_json
from truebid.domain.strict_json import Document
from truebid.domain.terms.fields import NOT_COPIED, Strict
from truebid.domain.terms.model import Terms
from truebid.refusals import Refusal

_FOR_SALE = ("goods", "network")
_AWARD_RULE_OPTIONS = ("max_winners", "cover")


def plain_type(annotation: Any) -> Any:
    """The type of a field's value, without None and without its validators."""
    if get_origin(annotation) is Annotated:
        return plain_type(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return plain_type(next(each for each in get_args(annotation) if each is not NoneType))
    return annotation


def _simple_type(annotation: Any) -> type | None:
    kind = str if get_origin(kind := plain_type(annotation)) is Literal else kind
    return next((simple for simple in (bool, int, str) if isinstance(kind, type) and issubclass(kind, simple)), None)


SIMPLE_TERMS: dict[str, type] = {
    name: kind for name, field in Terms.model_fields.items() if (kind := _simple_type(field.annotation))
}
"""Every term that one field of a form can hold, with its type: str, int or bool."""

STRUCTURED_TERMS = tuple(name for name in Terms.model_fields if name not in (*SIMPLE_TERMS, *_FOR_SALE))
"""The other terms, besides what is for sale. An option gives each of them as JSON."""


class _TermOptions(Strict):
    max_winners: int | None = Field(None, description="Sets this one award rule, and keeps the others.")
    cover: bool | None = Field(None, description="Sets this one award rule, and keeps the others.")

    def terms(self) -> Document:
        """The terms that these options give, for `overridden`."""
        terms = self.model_dump(mode="json", include=set(TermOptions.model_fields), exclude_none=True)
        for name in terms.keys() & set(STRUCTURED_TERMS):
            try:
                terms[name] = strict_json.parse(terms[name].encode(errors="surrogatepass"))
            except Refusal as refusal:
                raise refusal.at(name) from None
        return terms


def _option_fields() -> dict[str, Any]:
    simple = {name: field for name, field in Terms.model_fields.items() if name in SIMPLE_TERMS}
    return {
        name: (plain_type(field.annotation) | None, Field(None, description=field.description))
        for name, field in simple.items()
    } | {name: (str | None, Field(None, description="As JSON.")) for name in STRUCTURED_TERMS}


if TYPE_CHECKING:
    TermOptions = _TermOptions
else:
    TermOptions = create_model("TermOptions", __base__=_TermOptions, __module__=__name__, **_option_fields())
    """Every term as an option of a query or a form, to replace a file's own."""


def overridden(terms: Document, options: Document) -> Document:
    """The terms with these options in place of their own. `max_winners` and `cover` go into the award rules."""
    merged = terms | {name: option for name, option in options.items() if name not in _AWARD_RULE_OPTIONS}
    rules, earlier = {name: options[name] for name in _AWARD_RULE_OPTIONS if name in options}, merged.get("award_rules")
    if rules and (earlier is None or isinstance(earlier, dict)):
        merged["award_rules"] = (earlier or {}) | rules
    return merged


def unshown(terms: Document, shown: Collection[str]) -> Document:
    """The terms that a form has no field for. An edit starts from these, so that it drops none."""
    return {name: term for name, term in terms.items() if name in Terms.model_fields and name not in shown}


def for_copy(terms: Document) -> Document:
    """The terms of a copy of an auction: all but its choice goods and the terms that are marked `NOT_COPIED`."""
    dropped = {name for name, field in Terms.model_fields.items() if NOT_COPIED in field.metadata}
    return {name: term for name, term in without_choices(terms).items() if name not in dropped}


def without_choices(terms: Document) -> Document:
    """The terms with only the goods that are for sale."""
    if not terms.get("goods"):
        return terms
    return terms | {"goods": [good for good in terms["goods"] if not good.get("choice")]}
