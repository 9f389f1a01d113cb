"""Keeps pydantic from listing millions of faults, which would take far more memory than the document that has them."""

from itertools import islice
from typing import Any

from pydantic import BaseModel, BeforeValidator, TypeAdapter, ValidationError
from pydantic_core import PydanticKnownError

from truebid.limits import MOST_ERRORS

_FEW_FIELDS, _FEW_ITEMS = 50, 500


def with_few_unknown_fields(model: type[BaseModel], document: Any) -> Any:
    """Only for a model that refuses unknown fields, so that what is dropped cannot change the verdict."""
    if type(document) is not dict or len(document) <= _FEW_FIELDS:
        return document
    unknown = islice((field for field in document if field not in model.model_fields), MOST_ERRORS)
    return {field: document[field] for field in (*model.model_fields, *unknown) if field in document}


def up_to_first_faults(item: type[BaseModel], limit: int) -> BeforeValidator:
    """For a list of at most `limit` of these: cuts a long one short after the first stretch that is refused."""
    stretch = TypeAdapter(list[item])  # type: ignore[valid-type]

    def cut(items: Any) -> Any:
        count = len(items) if type(items) is list else 0
        if count > limit:
            raise PydanticKnownError("too_long", {"field_type": "List", "max_length": limit, "actual_length": count})
        for start in range(0, count - _FEW_ITEMS, _FEW_ITEMS):
            try:
                stretch.validate_python(items[start : start + _FEW_ITEMS])
            except ValidationError:
                return items[: start + _FEW_ITEMS]
        return items

    return BeforeValidator(cut)
