"""Reads a request's body, and stops as soon as it is past its limit. A large one waits for its turn on disk."""

from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import NamedTuple
from urllib.parse import parse_qsl

from anyio.to_thread import run_sync
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect, Request

from truebid import deadlines
from truebid.limits import MAX_TERMS_BYTES, MEGABYTE
from truebid.processes.turns import Turns
from truebid.refusals import Invalid, TooLarge, Unavailable

_MOST_FIELDS = 10_000
_MOST_FILES = 200
_SMALL = MEGABYTE
_SLOWEST_RATE = 16_000
"""Bytes a second. A body that arrives more slowly uses up its request's time."""

_MEDIUM_IN_MEMORY, _LARGE_IN_MEMORY = Turns(4), Turns(2)


class File(NamedTuple):
    name: str
    data: bytes


async def read_body(request: Request, limit: int) -> bytes:
    """Read a request's body, whatever its content type, since `curl -d` calls JSON a form."""
    chunks, first, size = _chunks(request, limit), [], 0
    async for chunk in chunks:
        first.append(chunk)
        if (size := size + len(chunk)) > _SMALL:
            break
    else:
        return b"".join(first)
    with _spooling(), TemporaryFile() as file:
        file.writelines(first)
        first.clear()
        async for chunk in chunks:
            await run_sync(file.write, chunk)
        await _take_room(request, file.tell())
        file.seek(0)
        return await run_sync(file.read)


def is_multipart(request: Request) -> bool:
    return request.headers.get("content-type", "").lower().startswith("multipart/form-data")


async def read_form(request: Request, limit: int, several: str = "") -> tuple[dict[str, str], dict[str, File]]:
    """Return a form's fields and its files. A file field that was left empty is left out.

    The field `several` may hold many files. They are named after it, as "files", "files 2", "files 3" and so on.
    """
    try:
        if not is_multipart(request):
            text = (await read_body(request, limit)).decode()
            return dict(parse_qsl(text, keep_blank_values=True, max_num_fields=_MOST_FIELDS)), {}
        with _spooling():
            files_allowed, fields_allowed = (_MOST_FILES + 2, 2000) if several else (3, 300)
            chunks = _chunks(request, limit)
            parser = MultiPartParser(request.headers, chunks, max_files=files_allowed, max_fields=fields_allowed)
            form = await parser.parse()
    except (ValueError, LookupError, MultiPartException):
        hint = f" It can hold up to {_MOST_FILES} files." if several else ""
        raise Invalid(f"This form is malformed, or has too many fields.{hint}") from None
    try:
        repeated = enumerate(form.getlist(several), 1)
        named = dict(form) | {f"{several} {number}".removesuffix(" 1"): part for number, part in repeated}
        if len(named) < len(form.multi_items()):
            raise Invalid("Two parts of this form have the same name. Send one file at a time.")
        fields = {name: part for name, part in named.items() if isinstance(part, str)}
        parts = {name: part for name, part in named.items() if isinstance(part, UploadFile)}
        await _take_room(request, sum(part.size or 0 for part in parts.values()))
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
            if size > _SLOWEST_RATE:
                deadlines.note_progress(len(chunk) / _SLOWEST_RATE)
            yield chunk
    except ClientDisconnect:
        raise Invalid("The request ended before its body did.") from None


async def _take_room(request: Request, size: int) -> None:
    """Wait until a large body may be in memory. Callers take turns, told apart by their credentials."""
    if size > _SMALL:
        turns = _MEDIUM_IN_MEMORY if size <= MAX_TERMS_BYTES else _LARGE_IN_MEMORY
        await deadlines.hold(turns.take(party=request.headers.get("authorization") or request.headers.get("cookie")))


@contextmanager
def _spooling() -> Iterator[None]:
    try:
        yield
    except OSError:
        raise Unavailable("The server has no room for this upload just now. Send it again later.") from None


def _too_large(limit: int) -> TooLarge:
    return TooLarge(f"The request is larger than this route's limit of {limit // MEGABYTE} MB.")
