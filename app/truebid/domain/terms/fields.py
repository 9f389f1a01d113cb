"""The types of fields that terms and other requests share, and how their faults become refusals."""

from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, TypeVar
from zoneinfo import available_timezones

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationError, WithJsonSchema, model_validator

from truebid import limits
from truebid.domain.fault_limit import with_few_unknown_fields
from truebid.domain.money import from_ticks, to_ticks
from truebid.domain.values import (
    clean_name,
    clean_text,
    from_microseconds,
    quoted,
    to_microseconds,
    total_units,
    whole_units,
)
from truebid.refusals import Invalid, Refusal, TooLarge

NOT_COPIED = "not copied"
"""Marks a term that a copy of an auction leaves out: `Annotated[X | None, NOT_COPIED]`."""


def checked_by(check: Callable[[object], Any]) -> PlainValidator:
    """A validator from a function that returns the clean value or raises a `Refusal`."""

    def validate(value: object) -> Any:
        try:
            return check(value)
        except Refusal as refusal:
            raise ValueError(refusal.reason) from None

    return PlainValidator(validate)


@cache
def time_zones() -> frozenset[str]:
    return frozenset(available_timezones() - {"localtime", "Factory"})


def _clean_time_zone(name: object) -> str:
    if type(name) is not str or name not in time_zones():
        raise Invalid('Give the name of a time zone, such as "Europe/Oslo" or "America/Chicago".')
    return name


Name = Annotated[
    str, checked_by(clean_name), WithJsonSchema({"type": "string", "minLength": 1, "maxLength": limits.MAX_NAME_LENGTH})
]
Text = Annotated[
    str, checked_by(clean_text), WithJsonSchema({"type": "string", "minLength": 1, "maxLength": limits.MAX_TEXT_LENGTH})
]
Units = Annotated[
    int, checked_by(whole_units), WithJsonSchema({"type": "integer", "minimum": 1, "maximum": limits.MAX_UNITS})
]
TotalUnits = Annotated[
    int, checked_by(total_units), WithJsonSchema({"type": "integer", "minimum": 0, "maximum": limits.MAX_TOTAL_UNITS})
]
Time = Annotated[
    str,
    checked_by(lambda time: from_microseconds(to_microseconds(time))),
    WithJsonSchema({"type": "string", "format": "date-time"}),
]
Amount = Annotated[
    Any,
    WithJsonSchema(
        {"anyOf": [{"type": "string", "pattern": r"^[0-9]+(\.[0-9]+)?$"}, {"type": "number", "minimum": 0}]}
    ),
]
TimeZone = Annotated[str, checked_by(_clean_time_zone), WithJsonSchema({"type": "string", "examples": ["Europe/Oslo"]})]


class Strict(BaseModel):
    """A model that refuses unknown fields."""

    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _few_unknown_fields(cls, document: Any) -> Any:
        return with_few_unknown_fields(cls, document)


def exact_amount(amount: object, decimals: int, place: str) -> str:
    """The amount written with exactly the auction's decimals."""
    return from_ticks(to_ticks(amount, decimals, place), decimals)


Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], document: object) -> Model:
    """The document as this model, or a refusal that names each faulty place and repeats none of the input."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        faults = error.errors(include_url=False, include_input=False)[: limits.MOST_ERRORS]
    first, *others = (refusal_of(fault) for fault in faults)
    raise first.along_with(others)


def refusal_of(fault: Any) -> Refusal:
    """One of pydantic's errors in plain words."""
    steps = (f"[{step}]" if isinstance(step, int) else "." + quoted(step)[1:-1] for step in fault["loc"])
    place = "".join(steps).removeprefix(".")
    if fault["type"] == "too_long":
        return TooLarge(f"The limit is {fault['ctx']['max_length']:,}.", place)
    reason = {
        "missing": "This field is required",
        "extra_forbidden": "There is no such field",
        "model_type": "Give a JSON object",
    }.get(fault["type"], fault["msg"].removeprefix("Value error, "))
    return Invalid(reason.rstrip(".") + ".", place)
