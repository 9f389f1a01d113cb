"""The auctioneer's pages for uploading a file: as a new draft, or as bids for an auction.

Nothing is kept on the server between a preview and the next step, so any replica can take that step. A small file
travels in the page; a large one stays chosen in the form, which the page's script sends again.
"""

import base64
import hashlib
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from anyio.to_thread import run_sync
from fastapi import Request, Response
from fastapi.responses import JSONResponse

from truebid.console import forms, reading_form
from truebid.console.pages import go_to, page_router, render
from truebid.console.resources import page_of_resources
from truebid.console.sessions import Owned, SignedIn, require_own_form
from truebid.domain.catalog import catalog_of
from truebid.domain.lifecycle import Action, require
from truebid.domain.names import LookAlike
from truebid.domain.strict_json import Document
from truebid.domain.terms import validated
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import preview_file
from truebid.formats.sheets.model import Preview, parse_reading
from truebid.limits import MAX_IMPORT_BYTES
from truebid.processes import offload
from truebid.refusals import AuctionClosed, Invalid, Refusal, Unavailable
from truebid.service import imports
from truebid.service.access import Auctioneer
from truebid.service.context import Context
from truebid.service.import_progress import progress_of
from truebid.service.imports import Upload
from truebid.store.auctions import AuctionRow
from truebid.web.bodies import File, read_form
from truebid.web.services import context_of
from truebid.web.statuses import status_of
from truebid.web.uploads import AuctionOptions, BidOptions

router = page_router()

_PARTS = ("file", "goods", "reading")
_LARGEST_CARRIED = 750_000
"""In base64, this is just within the limit on a form's text field."""
_NOT_PREVIEWED = ("title", "currency", "opens_at", "closes_at", "disclosure")


class Attempt(NamedTuple):
    """What came of a file: the import's report or its refusal, and after a dry run or a refusal the sheet's top."""

    report: Document | None = None
    refusal: Refusal | None = None
    sheet: Preview | None = None


@router.get("/new/file")
async def upload_page(request: Request, _: SignedIn) -> Response:
    return render(request, "upload.html", attempt=Attempt(), carried={})


@router.post("/new/file")
async def upload(request: Request, auctioneer: SignedIn) -> Response:
    return await _take(request, auctioneer, None)


@router.get("/new/file/progress")
def progress(request: Request, auctioneer: SignedIn, key: str = "") -> Response:
    step = progress_of(context_of(request), auctioneer, key) if key else None
    return JSONResponse(step._asdict() if step else None)


@router.get("/auctions/{auction_id}/import")
def import_page(request: Request, auction: Owned) -> Response:
    require(auction.status, Action.PREPARE)
    return _page(request, auction, Attempt(), {}, {})


@router.post("/auctions/{auction_id}/import")
async def import_bids(request: Request, auctioneer: SignedIn, auction: Owned) -> Response:
    return await _take(request, auctioneer, auction)


async def _take(request: Request, auctioneer: Auctioneer, auction: AuctionRow | None) -> Response:
    """Stores the file only if this very file was previewed with these options, and any question was answered."""
    fields, files = await read_form(request, MAX_IMPORT_BYTES)
    require_own_form(request, fields)
    typed = forms.trimmed({name: text for name, text in fields.items() if not name.startswith("carried-")})
    if "file" not in files:
        files = _carried(fields) | files
    files_mark = await run_sync(_mark, *(files[part].data if part in files else b"" for part in _PARTS))
    changed = reading_form.corrections(typed) if typed.get("files_mark") == files_mark else {}
    typed = reading_form.without_corrections(typed) | changed | {"files_mark": files_mark}
    try:
        options = _options(typed, changed, files, BidOptions if auction else AuctionOptions)
    except Refusal as refusal:
        return await run_sync(_page, request, auction, Attempt(refusal=refusal), typed, files)
    shown = replace(options, terms={name: term for name, term in options.terms.items() if name not in _NOT_PREVIEWED})
    mark = _mark(files_mark.encode(), shown.fingerprint(), b"replace" * ("replace" in typed))
    stores = typed.get("action") == "store" and typed.get("previewed") == mark
    sent = Upload(files["file"].data, options, not stores, typed.get("key"), draft=True, replace="replace" in typed)
    try:
        attempt = await offload.perform(sent.weight, _attempt, context_of(request), auctioneer, auction, sent)
    except Unavailable as refusal:
        attempt = Attempt(refusal=refusal)
    if stores and attempt.report:
        auction_id = auction.id if auction else attempt.report["id"]
        return go_to(f"/auctions/{auction_id}" + (f"?imported={attempt.report['imported']}" if auction else ""))
    if not (stores and isinstance(attempt.refusal, Unavailable)):  # after that, the same key makes a second try safe
        typed.pop("key", None)
    return await run_sync(_page, request, auction, attempt, typed | {"mark": mark}, files)


def _options(typed: forms.Typed, changed: forms.Typed, files: dict[str, File], model: type[BidOptions]) -> ReadOptions:
    if "file" not in files:
        raise Invalid("Choose a file.")
    chosen: Document = {name: text for name, text in typed.items() if text and name in model.model_fields}
    if model is AuctionOptions:
        chosen |= {name: forms.moment(typed, name) for name in ("opens_at", "closes_at")}
    name = "".join(filter(str.isprintable, PurePath(files["file"].name).stem))[:100].strip() or "Auction"
    options = validated(model, chosen).read_options(files["goods"].data if "goods" in files else None, name)
    saved = parse_reading(files["reading"].data) if "reading" in files else None
    return replace(options, reading=reading_form.reading_from(changed, saved))


def _attempt(context: Context, auctioneer: Auctioneer, auction: AuctionRow | None, sent: Upload) -> Attempt:
    try:
        if auction:
            attempt = Attempt(imports.import_bids(context, auctioneer, auction, sent).document)
        else:
            attempt = Attempt(imports.import_auction(context, auctioneer, sent).document)
    except (AuctionClosed, Unavailable):
        raise
    except Refusal as refusal:
        attempt = Attempt(refusal=refusal)
    if attempt.report and not sent.dry_run:
        return attempt
    return attempt._replace(sheet=preview_file(sent.data, sent.options, context.catalog(auction) if auction else None))


def _page(
    request: Request, auction: AuctionRow | None, attempt: Attempt, typed: forms.Typed, files: dict[str, File]
) -> Response:
    values: Document = {"attempt": attempt, "typed": typed, "carried": {}}
    if all(len(file.data) <= _LARGEST_CARRIED for file in files.values()):
        values["carried"] = {part: files[part] for part in _PARTS if part in files}
    if auction:
        catalog = context_of(request).catalog(auction)
        values |= {"auction": auction, "terms": catalog.fixed_terms}
    elif attempt.report:
        catalog = catalog_of(attempt.report["terms"])
        values |= {"terms": catalog.fixed_terms, "resources": page_of_resources(catalog, "", None)}
    if attempt.report:
        doubts = [warning for warning in attempt.report["warnings"] if isinstance(warning, LookAlike)]
        values |= {"in_words": catalog.in_words, "doubts": doubts}
    return render(request, "upload.html", status_of(attempt.refusal) if attempt.refusal else 200, **values)


def _carried(fields: forms.Typed) -> dict[str, File]:
    files = {}
    for part in _PARTS:
        with suppress(KeyError, ValueError):
            files[part] = File(fields[f"carried-{part}-name"], base64.b64decode(fields[f"carried-{part}"]))
    return files


def _mark(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()
