"""What all documents share: how they are read and written, and the types of their fields."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, WithJsonSchema
from pydantic.json_schema import SkipJsonSchema

from truebid.domain.strict_json import Document

T = TypeVar("T")

Money = Annotated[
    Decimal,
    PlainSerializer("{:f}".format, return_type=str, when_used="json"),  # str() would write 0E-9
    WithJsonSchema({"type": "string", "pattern": r"^[0-9]+(\.[0-9]+)?$", "examples": ["15.00"]}),
]
Time = Annotated[
    datetime,
    PlainSerializer(lambda time: time.isoformat().replace("+00:00", "Z"), return_type=str, when_used="json"),
    WithJsonSchema({"type": "string", "format": "date-time"}),
]
Id = Annotated[str, Field(examples=["5f1c9a7e03b24d6680aa41c2"])]
Digest = Annotated[str, WithJsonSchema({"type": "string", "pattern": "^[0-9a-f]{64}$"})]

Open = Annotated[T | SkipJsonSchema[str], Field(union_mode="left_to_right")]
"""One of an enum's values; or as text, one that a newer server has added."""

Absent = Annotated[T | SkipJsonSchema[None], "absent"]
"""A field that only some documents have. It is None in Python where the JSON lacks it, and never null."""


class Model(BaseModel):
    """Fields are declared in the order in which they are written. Those of a newer server are kept in `model_extra`."""

    model_config = ConfigDict(extra="allow", frozen=True, defer_build=True, use_attribute_docstrings=True)

    def to_dict(self) -> Document:
        """The document as JSON has it: amounts and times as text, and no field that it lacked."""
        return self.model_dump(mode="json", exclude_unset=True)


class Page(Model, Generic[T]):
    items: list[T]
    next: str | None
    """The `cursor` of the next page, or null on the last."""
