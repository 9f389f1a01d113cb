"""The auctioneer's pages for its bidders: listing, inviting, correcting and removing them."""

import hashlib
from functools import partial

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid.console import forms, words
from truebid.console.invitees import read_invitees
from truebid.console.mailing import prepared_invitation
from truebid.console.pages import Pager, auction_page, go_to, page_router, render, rows_of
from truebid.console.sessions import Fields, Owned, retry_of
from truebid.domain.lifecycle import Action, require
from truebid.domain.strict_json import Document
from truebid.domain.terms.fields import time_zones
from truebid.domain.values import clean_name, folded
from truebid.formats.table_files import csv_of
from truebid.processes import offload
from truebid.refusals import AuctionClosed, Invalid, Refusal
from truebid.service.auctions import auctions
from truebid.service.bidding import bidders, first_links
from truebid.service.notifications import mail
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of, public_url
from truebid.web.statuses import status_of

router = page_router("/auctions/{auction_id}")

_MOST_LINKS = 20_000


def roll_of(request: Request, auction: AuctionRow) -> Document:
    """Return the page of bidders that roll.html shows."""
    pager = Pager.at(request.query_params.get("page"), rows_of(request))
    search = request.query_params.get("q", "").strip()
    roll = bidders.roll(context_of(request), auction, pager.offset, pager.size, search)
    mail_report = mail.report(context_of(request), auction)
    return {"bidders": roll.items, "pager": pager._replace(total=roll.total), "mail_report": mail_report}


@router.get("/bidders")
def bidders_page(request: Request, auction: Owned) -> Response:
    return auction_page(request, auction, "bidders.html", **roll_of(request, auction))


@router.post("/invite")
async def invite(request: Request, auction: Owned, fields: Fields) -> Response:
    context, text = context_of(request), fields.get("names", "")
    show_again = partial(auction_page, request, auction, "invite.html", typed=fields | {"key": ""})
    try:
        people = read_invitees(text)
        names, emails = [name for name, _ in people], {name: email for name, email in people if email}
        if fields.get("distinct") != (asked := _mark(names)):
            doubts = await run_sync(bidders.similar_names, context, auction, names)
            if doubts:
                return await run_sync(partial(show_again, doubts=doubts, asked=asked))
        retry, tags = retry_of(request, fields), dict.fromkeys(names, ticked) if (ticked := _tags(fields)) else None
        invited = await offload.perform(len(text), bidders.register_names, context, auction, names, emails, retry, tags)
    except AuctionClosed:
        raise
    except Refusal as refusal:
        errors = {"names": " ".join(dict.fromkeys(map(_with_its_line, refusal.each())))}
        return await run_sync(partial(show_again, status_of(refusal), errors=errors))
    zone = {"time_zone": fields["time_zone"]} if fields.get("time_zone") in time_zones() else {}  # for prepared texts
    return links_page(request, zone | await run_sync(auctions.describe, context, auction), invited["items"])


@router.get("/bidders/{bidder_id}")
def bidder_page(request: Request, auction: Owned, bidder_id: str) -> Response:
    return _about(request, auction, bidder_id, "bidder.html")


@router.post("/bidders/{bidder_id}")
def correct(request: Request, auction: Owned, bidder_id: str, fields: Fields) -> Response:
    context, typed = context_of(request), forms.trimmed(fields)
    show_again = partial(_about, request, auction, bidder_id, "bidder.html", typed=typed)
    present = bidders.describe(context, auction, bidder_id)
    try:
        name = clean_name(typed.get("name"))
        if folded(name) != folded(present["name"]) and typed.get("distinct") != (asked := _mark([name])):
            doubts = bidders.similar_names(context, auction, [name])
            if doubts:
                return show_again(doubts=doubts, asked=asked)
        tags = _tags(typed) if "tags" in typed else ...
        bidders.correct(context, auction, bidder_id, name=name, email=typed.get("email") or None, tags=tags)
    except AuctionClosed:
        raise
    except Refusal as refusal:
        errors = forms.errors_by_field(refusal, lambda place: place if place in ("email", "tags") else "name")
        return show_again(status_of(refusal), errors=errors)
    return go_to(f"/auctions/{auction.id}#bidders")


@router.get("/bidders/{bidder_id}/remove")
def removal_page(request: Request, auction: Owned, bidder_id: str) -> Response:
    require(auction.status, Action.PREPARE)
    return _about(request, auction, bidder_id, "remove.html")


@router.post("/bidders/{bidder_id}/remove")
def remove(request: Request, auction: Owned, bidder_id: str, fields: Fields) -> Response:
    try:
        if not (reason := fields.get("reason", "").strip()):
            raise Invalid("Give the reason.")
        bidders.remove(context_of(request), auction, bidder_id, reason)
    except Invalid as refusal:
        return _about(request, auction, bidder_id, "remove.html", 422, typed=fields, errors={"reason": refusal.reason})
    return go_to(f"/auctions/{auction.id}#bidders")


@router.get("/bidders/{bidder_id}/link")
def new_link_page(request: Request, auction: Owned, bidder_id: str) -> Response:
    return _about(request, auction, bidder_id, "new_link.html")


@router.post("/bidders/{bidder_id}/link")
def make_new_link(request: Request, auction: Owned, bidder_id: str, fields: Fields) -> Response:
    context = context_of(request)
    invited = bidders.replace_token(context, auction, bidder_id, retry=retry_of(request, fields))
    return links_page(request, auctions.describe(context, auction), [invited])


@router.get("/links")
def first_links_page(request: Request, auction: Owned) -> Response:
    if not (lacking := first_links.lacking(context_of(request), auction)):
        return go_to(f"/auctions/{auction.id}")
    return auction_page(request, auction, "first_links.html", lacking=lacking, most=first_links.MOST_AT_ONCE)


@router.post("/links")
def make_first_links(request: Request, auction: Owned, fields: Fields) -> Response:
    context = context_of(request)
    invited = first_links.make(context, auction, fields.get("bidders", "").split(), retry_of(request, fields))
    if not invited:
        return go_to(f"/auctions/{auction.id}")
    return links_page(request, auctions.describe(context, auction), invited)


def links_page(request: Request, auction: Document, invited: list[Document], copied: bool = False) -> Response:
    """Show new links. The tokens are not stored, so the page itself carries the file to download."""
    held = [bidder for bidder in invited if bidder.get("token")]
    links = [(bidder["name"], f"{public_url(request)}/invitation#{bidder['token']}") for bidder in held[:_MOST_LINKS]]
    sheet = b"".join(csv_of([(words.vocabulary(auction).bidder.capitalize(), "Invitation"), *links]))
    counts = {"mailed": len(invited) - len(held), "left_out": len(held) - len(links)}
    shown = {"links": links, "sheet": sheet, "copied": copied, "invitation": prepared_invitation}
    return render(request, "links.html", 200, terms=auction, **shown, **counts)


def _about(
    request: Request, auction: AuctionRow, bidder_id: str, template: str, status: int = 200, **values: object
) -> Response:
    who = bidders.describe(context_of(request), auction, bidder_id)
    return auction_page(request, auction, template, status, who=who, **values)


def _tags(fields: forms.Typed) -> list[str]:
    """Return the tags whose boxes are ticked."""
    return [name.removeprefix("tag:") for name in fields if name.startswith("tag:")]


def _mark(names: list[str]) -> str:
    """Hash these names, so that an answer about look-alikes holds only for the names that were asked about."""
    return hashlib.sha256(ascii(names).encode()).hexdigest()


def _with_its_line(fault: Refusal) -> str:
    """Word a fault with the line that it is on. A fault in the list of names has the name already."""
    line = fault.place.removeprefix("emails.")
    return words.reason(fault) if not line or fault.place.startswith("names") else f"{line}: {words.reason(fault)}"
