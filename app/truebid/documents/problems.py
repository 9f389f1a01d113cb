"""A refusal, as an RFC 9457 problem document."""

from typing import Annotated, Any

from pydantic import Field, GetJsonSchemaHandler

from truebid.documents.base import Absent, Model
from truebid.refusals import Refusal


class ClientError(Refusal):
    """A fault that the client found itself, so no server sends its code."""


def refusals_by_code(kind: type[Refusal] = Refusal) -> dict[str, type[Refusal]]:
    """For each code that a server can send, the class that declares it."""
    found = {kind.code: kind} if "code" in vars(kind) else {}
    for narrower in kind.__subclasses__():
        if narrower is not ClientError:
            found |= refusals_by_code(narrower)
    return found


class _EveryCode:
    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        codes = sorted({*refusals_by_code(), "method_not_allowed", "internal_error"})
        return {"type": "string", "enum": codes}


ErrorCode = Annotated[str, _EveryCode()]


class Fault(Model):
    code: ErrorCode
    place: str = Field(examples=["bundle.A"])
    detail: str
    option: Absent[str] = None
    """The option that would cure it."""


class Problem(Model):
    type: str = Field(examples=["about:blank"])
    title: str = Field(examples=["Unprocessable Entity"])
    status: int = Field(examples=[422])
    code: ErrorCode
    """Stable, for programs."""
    detail: str = Field(examples=["value: The offer is below the reserve; offer at least 2.00."])
    errors: Absent[list[Fault]] = None
