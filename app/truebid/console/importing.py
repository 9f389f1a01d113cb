"""The auctioneer's pages for making an auction, from a form or from a file."""

from pathlib import PurePath
from typing import Literal

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console import forms
from truebid.console.pages import go_to, page_router, render
from truebid.console.resources import page_of_resources
from truebid.console.sessions import Fields, SignedIn, require_own_form
from truebid.domain.catalog import catalog_of
from truebid.domain.strict_json import compact
from truebid.domain.terms import validated
from truebid.limits import MAX_IMPORT_BYTES
from truebid.processes import offload
from truebid.refusals import Invalid, Refusal, Unavailable
from truebid.service import auctions, imports
from truebid.service.imports import Upload
from truebid.web.bodies import read_form
from truebid.web.services import context_of
from truebid.web.statuses import status_of
from truebid.web.uploads import AuctionOptions

router = page_router("/new")

_ROWS_ADDED = 4


@router.get("/file")
async def upload_page(request: Request, _: SignedIn) -> Response:
    return render(request, "upload.html", preview=None, refusal=None)


@router.post("/file")
async def upload(request: Request, auctioneer: SignedIn) -> Response:
    fields, files = await read_form(request, MAX_IMPORT_BYTES)
    require_own_form(request, fields)
    typed = forms.trimmed(fields)
    try:
        if "file" not in files:
            raise Invalid("Choose a file.")
        chosen = {name: text for name, text in typed.items() if text and name in AuctionOptions.model_fields}
        options = validated(AuctionOptions, chosen | {"closes_at": forms.deadline(typed)})
        name = "".join(filter(str.isprintable, PurePath(files["file"].name).stem))[:100].strip() or "Auction"
        reading = options.read_options(files["goods"].data if "goods" in files else None, name)
        sent = Upload(files["file"].data, reading, typed.get("action") != "create", typed.get("key"))
        created, document = await offload.perform(
            sent.weight, imports.import_auction, context_of(request), auctioneer, sent
        )
    except Refusal as refusal:
        return render(request, "upload.html", status_of(refusal), typed=typed, preview=None, refusal=refusal)
    if created:
        return go_to(f"/auctions/{document['id']}")
    catalog = await run_sync(catalog_of, document["terms"])
    preview = document | {"resources": page_of_resources(catalog, "", None), "in_words": catalog.in_words}
    return render(request, "upload.html", typed=typed, terms=catalog.fixed_terms, preview=preview, refusal=None)


@router.get("/{kind}")
async def form_page(request: Request, _: SignedIn, kind: Literal["goods", "network"]) -> Response:
    return _form(request, kind, {}, {})


@router.post("/{kind}")
def create(request: Request, auctioneer: SignedIn, kind: Literal["goods", "network"], fields: Fields) -> Response:
    typed = forms.trimmed(fields)
    if typed.get("action") == "more":
        rows = forms.row_count(typed)
        return _form(request, kind, typed | {"rows": str(rows + _ROWS_ADDED)}, {}, focus=rows)
    parsed = forms.Parsed({}, str)
    try:
        parsed = forms.terms_from(typed, kind == "network")
        body = compact(parsed.document).encode(errors="replace")
        auction = auctions.create(context_of(request), auctioneer, body, typed.get("key"))
    except Refusal as refusal:
        errors = forms.errors_by_field(refusal, parsed.field_of)
        if not isinstance(refusal, Unavailable):  # after that, the same key makes a second try safe
            typed.pop("key", None)
        return _form(request, kind, typed, errors, status_of(refusal))
    return go_to(f"/auctions/{auction['id']}")


def _form(
    request: Request, kind: str, typed: forms.Typed, errors: dict[str, str], status: int = 200, focus: int = -1
) -> Response:
    rows = {"rows": forms.row_count(typed), "most_rows": forms.MOST_ROWS, "focus": focus}
    return render(request, "new_auction.html", status, network=kind == "network", typed=typed, errors=errors, **rows)
