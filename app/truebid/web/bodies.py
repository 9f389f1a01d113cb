"""Reads a request's body, and stops as soon as it is past its limit."""

from collections.abc import AsyncGenerator
from typing import NamedTuple
from urllib.parse import parse_qsl

from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect, Request

from truebid.limits import MEGABYTE
from truebid.refusals import Invalid, TooLarge

_MOST_FIELDS = 10_000


class File(NamedTuple):
    name: str
    data: bytes


async def read_body(request: Request, limit: int) -> bytes:
    """Whatever its content type, since `curl -d` calls JSON a form."""
    return b"".join([chunk async for chunk in _chunks(request, limit)])


def is_multipart(request: Request) -> bool:
    return request.headers.get("content-type", "").lower().startswith("multipart/form-data")


async def read_form(request: Request, limit: int) -> tuple[dict[str, str], dict[str, File]]:
    """A form's fields and its files. A file field that was left empty is left out."""
    try:
        if not is_multipart(request):
            text = (await read_body(request, limit)).decode()
            return dict(parse_qsl(text, keep_blank_values=True, max_num_fields=_MOST_FIELDS)), {}
        form = await MultiPartParser(request.headers, _chunks(request, limit), max_files=2, max_fields=50).parse()
    except (ValueError, LookupError, MultiPartException):
        raise Invalid("This form is malformed, or has too many fields.") from None
    try:
        if len(form) < len(form.multi_items()):
            raise Invalid("Two parts of this form have the same name. Send one file at a time.")
        fields = {name: part for name, part in form.items() if isinstance(part, str)}
        parts = {name: part for name, part in form.items() if isinstance(part, UploadFile)}
        files = {name: File(part.filename or "", await part.read()) for name, part in parts.items()}
        return fields, {name: file for name, file in files.items() if file.name or file.data}
    finally:
        await form.close()


async def _chunks(request: Request, limit: int) -> AsyncGenerator[bytes, None]:
    if int(request.headers.get("content-length", "").lstrip("0")[:20] or 0) > limit:
        raise _too_large(limit)
    size = 0
    try:
        async for chunk in request.stream():
            size += len(chunk)
            if size > limit:
                raise _too_large(limit)
            yield chunk
    except ClientDisconnect:
        raise Invalid("The request ended before its body did.") from None


def _too_large(limit: int) -> TooLarge:
    return TooLarge(f"The request is larger than this route's limit of {limit // MEGABYTE} MB.")
