"""The auctioneer's pages for uploading a file: as a new draft, or as bids for an auction.

Nothing is kept on the server between a preview and the next step, so any replica can take that step. A small file
travels in the page; a large one stays chosen in the form, which the page's script sends again.
"""

import base64
import hashlib
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from anyio.to_thread import run_sync
from fastapi import Request, Response
from fastapi.responses import JSONResponse

from truebid.console import forms, reading_form
from truebid.console.pages import go_to, page_router, render
from truebid.console.resources import page_of_resources
from truebid.console.sessions import Owned, SignedIn, require_own_form
from truebid.console.upload_attempts import Attempt, top_of, try_upload
from truebid.domain.catalog import catalog_of
from truebid.domain.lifecycle import Action, require
from truebid.domain.names import LookAlike
from truebid.domain.strict_json import Document
from truebid.domain.terms import validated
from truebid.formats.parsed import ReadOptions
from truebid.formats.sheets.model import parse_reading
from truebid.limits import MAX_IMPORT_BYTES
from truebid.processes import offload
from truebid.refusals import Invalid, Refusal
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.imports.imports import Upload
from truebid.service.imports.progress import progress_of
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
    typed, files = await _read(request)
    context, model = context_of(request), BidOptions if auction else AuctionOptions
    try:
        options = _options(typed, files, model)
    except Refusal as refusal:
        sheet = None
        with suppress(Refusal):  # one mistyped control must not take the others off the page
            plain = _options(reading_form.menus(typed), files, model)
            sent = Upload(files["file"].data, plain, dry_run=True, key_text=None)
            sheet = await offload.perform(sent.weight, top_of, context, auction, sent)
        return await run_sync(_page, request, auction, Attempt(refusal=refusal, sheet=sheet), typed, files)
    mark = _mark_of_preview(typed, options)
    stores = typed.get("action") == "store" and typed.get("previewed") == mark
    sent = Upload(files["file"].data, options, not stores, typed.get("key"), draft=True, replace="replace" in typed)
    attempt = await offload.perform(sent.weight, try_upload, context, auctioneer, auction, sent)
    if stores and auction and attempt.report:
        return go_to(f"/auctions/{auction.id}?imported={attempt.report['imported']}")
    if stores and attempt.report:
        return go_to(f"/auctions/{attempt.report['id']}")
    return await run_sync(_page, request, auction, attempt, typed | {"mark": mark}, files)


async def _read(request: Request) -> tuple[forms.Typed, dict[str, File]]:
    """The form, with only those corrections that were made to the files that it now holds."""
    fields, files = await read_form(request, MAX_IMPORT_BYTES)
    require_own_form(request, fields)
    typed = forms.trimmed({name: text for name, text in fields.items() if not name.startswith("carried-")})
    if "file" not in files:
        files = _carried(fields) | files
    data = {part: files[part].data if part in files else b"" for part in _PARTS}
    bids_mark = await run_sync(_mark, data["file"], data["reading"])
    marks = {"bids": bids_mark, "goods": await run_sync(_mark, bids_mark.encode(), data["goods"])}
    unchanged = [table for table, mark in marks.items() if typed.get(f"{table}_mark") == mark]
    typed = reading_form.corrected(typed, unchanged)
    return typed | {f"{table}_mark": mark for table, mark in marks.items()}, files


def _mark_of_preview(typed: forms.Typed, options: ReadOptions) -> str:
    """Of all that decides what a preview shows."""
    terms = {name: term for name, term in options.terms.items() if name not in _NOT_PREVIEWED}
    shown = replace(options, terms=terms).fingerprint()
    return _mark(typed["goods_mark"].encode(), shown, b"replace" if "replace" in typed else b"")


def _options(typed: forms.Typed, files: dict[str, File], model: type[BidOptions]) -> ReadOptions:
    if "file" not in files:
        raise Invalid("Choose a file.")
    chosen: Document = {name: text for name, text in typed.items() if text and name in model.model_fields}
    if model is AuctionOptions:
        chosen |= {name: forms.moment(typed, name) for name in ("opens_at", "closes_at")}
    name = "".join(filter(str.isprintable, PurePath(files["file"].name).stem))[:100].strip() or "Auction"
    options = validated(model, chosen).read_options(files["goods"].data if "goods" in files else None, name)
    saved = parse_reading(files["reading"].data) if "reading" in files else None
    return replace(options, reading=reading_form.reading_from(typed, saved))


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
