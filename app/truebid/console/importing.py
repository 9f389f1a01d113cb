"""The auctioneer's pages for uploading a file: as a new draft, or as bids for an auction.

Nothing is kept on the server between a preview and the next step, so any replica can take that step. A small file
travels in the page; a large one stays chosen in the form, which the page's script sends again.
"""

from dataclasses import replace
from pathlib import PurePath

from anyio.to_thread import run_sync
from fastapi import Request, Response
from fastapi.responses import JSONResponse

from truebid.console import forms, reading_form
from truebid.console.carried_files import Chosen, mark
from truebid.console.forms import Typed
from truebid.console.moved_corrections import Move, landmarks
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
from truebid.formats.reading import has_choices
from truebid.formats.sheets.model import Preview, parse_reading
from truebid.limits import MAX_IMPORT_BYTES
from truebid.processes import offload
from truebid.refusals import Invalid, Refusal
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.imports.imports import Upload
from truebid.service.imports.progress import progress_of
from truebid.store.auctions import AuctionRow
from truebid.web.bodies import read_form
from truebid.web.services import context_of
from truebid.web.statuses import status_of
from truebid.web.uploads import AuctionOptions, BidOptions

router = page_router()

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
    return _page(request, auction, Attempt(), {}, Chosen({}))


@router.post("/auctions/{auction_id}/import")
async def import_bids(request: Request, auctioneer: SignedIn, auction: Owned) -> Response:
    return await _take(request, auctioneer, auction)


async def _take(request: Request, auctioneer: Auctioneer, auction: AuctionRow | None) -> Response:
    """Preview the files. Store them only if these very files were previewed with these options, and confirmed."""
    fields, files = await read_form(request, MAX_IMPORT_BYTES, several="file")
    require_own_form(request, fields)
    chosen, context = Chosen.of(fields, files), context_of(request)
    typed = await _corrections(request, auction, fields, chosen)
    try:
        options = _options(typed, chosen, auction)
    except Refusal as refusal:  # one mistyped control must not take the others off the page
        sheet = await _top(request, auction, reading_form.menus(typed), chosen)
        return await run_sync(_page, request, auction, Attempt(refusal=refusal, sheet=sheet), typed, chosen)
    replaces = "replace" in typed
    removes = replaces and "remove_missing" in typed
    previewed = _mark_of_preview(typed, options, replaces, removes)
    stores = typed.get("action") == "store" and typed.get("previewed") == previewed
    sent = Upload(_only_file(chosen), options, not stores, typed.get("key"), True, replaces, removes, skip_placed=True)
    attempt = await offload.perform(sent.weight, try_upload, context, auctioneer, auction, sent)
    if stores and auction and attempt.report:
        return go_to(f"/auctions/{auction.id}?imported={attempt.report['imported']}")
    if stores and attempt.report:
        return go_to(f"/auctions/{attempt.report['id']}")
    return await run_sync(_page, request, auction, attempt, typed | {"mark": previewed}, chosen)


async def _corrections(request: Request, auction: AuctionRow | None, fields: Typed, chosen: Chosen) -> Typed:
    """Return what was typed. If a file has changed, each correction follows its column or row into the new file."""
    shown = forms.trimmed({name: text for name, text in fields.items() if not name.startswith("carried-")})
    marks = await run_sync(chosen.marks)
    typed = reading_form.corrected(
        shown, [table for table, each in marks.items() if shown.get(f"{table}_mark") == each]
    )
    for table in (table for table, each in marks.items() if shown.get(f"{table}_mark", each) not in (each, "")):
        move = Move(table, reading_form.corrected(shown, [table]))
        for step in (move.sheet, move.header, move.columns_and_rows) if move.wanted and len(chosen.bids) == 1 else ():
            typed |= step(await _top(request, auction, typed, chosen))
        typed |= {"dropped": "true"} if move.has_dropped else {}
    return typed | {f"{table}_mark": each for table, each in marks.items()}


async def _top(request: Request, auction: AuctionRow | None, typed: Typed, chosen: Chosen) -> Preview | None:
    try:
        sent = Upload(_only_file(chosen), _options(typed, chosen, auction), dry_run=True, key_text=None)
        return await offload.perform(sent.weight, top_of, context_of(request), auction, sent)
    except Refusal:
        return None


def _only_file(chosen: Chosen) -> bytes:
    return chosen.bids[0].data if len(chosen.bids) == 1 else b""


def _mark_of_preview(typed: Typed, options: ReadOptions, replaces: bool, removes: bool) -> str:
    """Return a digest of all that decides what a preview shows."""
    terms = {name: term for name, term in options.terms.items() if name not in _NOT_PREVIEWED}
    return mark(typed["goods_mark"].encode(), replace(options, terms=terms).fingerprint(), bytes([replaces, removes]))


def _options(typed: Typed, chosen: Chosen, auction: AuctionRow | None) -> ReadOptions:
    if not chosen.bids:
        raise Invalid("Choose a file.")
    model = BidOptions if auction else AuctionOptions
    given: Document = {name: text for name, text in typed.items() if text and name in model.model_fields}
    if not auction:
        given |= {name: forms.moment(typed, name) for name in ("opens_at", "closes_at")}
    several = chosen.bids if len(chosen.bids) > 1 else []
    titled = chosen.parts.get("goods", chosen.bids[0]) if several else chosen.bids[0]
    name = "".join(filter(str.isprintable, PurePath(titled.name).stem))[:100].strip() or "Auction"
    options = validated(model, given).read_options(chosen.data("goods"), name, several)
    saved = parse_reading(text) if (text := chosen.data("reading")) is not None else None
    rows, leave_out = reading_form.row_roles(typed)
    columns = reading_form.roles_by_heading(typed) if several else {}
    return replace(
        options, reading=reading_form.reading_from(typed, saved), rows=rows, leave_out=leave_out, columns=columns
    )


def _page(request: Request, auction: AuctionRow | None, attempt: Attempt, typed: Typed, chosen: Chosen) -> Response:
    values: Document = {"attempt": attempt, "typed": typed, "carried": chosen.small_enough(), "landmarks": landmarks}
    if auction:
        catalog = context_of(request).catalog(auction)
        values |= {"auction": auction, "terms": catalog.fixed_terms, "has_choices": has_choices(catalog)}
    elif attempt.report:
        catalog = catalog_of(attempt.report["terms"])
        values |= {"terms": catalog.fixed_terms, "resources": page_of_resources(catalog, "", None)}
    if attempt.report:
        doubts = [warning for warning in attempt.report["warnings"] if isinstance(warning, LookAlike)]
        values |= {"in_words": catalog.in_words, "doubts": doubts}
    return render(request, "upload.html", status_of(attempt.refusal) if attempt.refusal else 200, **values)
