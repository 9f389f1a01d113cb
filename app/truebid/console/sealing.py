"""The pages of an auction with keyholders: the keyholder's own, the auctioneer's view of them, and a bidder's envelope.

Keys are made, and bids are sealed and read, by scripts in the browser. Nothing here meets a bid or a signing key.
"""

from contextlib import suppress

from anyio.to_thread import run_sync
from fastapi import Request, Response
from fastapi.responses import JSONResponse

from truebid.console.pages import auction_page, go_to, page_router, render
from truebid.console.sessions import BIDDER, Fields, Invited, Owned, require_own_form
from truebid.domain.lifecycle import Action, allows
from truebid.domain.sealing.digests import Contexts, holder_of, short_form
from truebid.domain.sealing.keys import Release
from truebid.domain.sealing.limits import MAX_REQUEST_BYTES, MAX_TEXT_BYTES
from truebid.domain.sealing.placed import PlacedEnvelope
from truebid.domain.strict_json import compact, parse
from truebid.refusals import Forbidden, Invalid, NotFound, Refusal
from truebid.service.bidding.bids import placed_bid
from truebid.service.sealing import evidence, keyholders, mails, releases
from truebid.store.auctions import AuctionRow
from truebid.web.access import public
from truebid.web.bodies import read_form
from truebid.web.services import context_of, public_url, services_of
from truebid.web.statuses import status_of

router = page_router()

_VOID_SHOWN = 100


@router.get("/keyholder")
@public
async def keyholder_page(request: Request) -> Response:
    return render(request, "keyholder.html")


@router.get("/auctions/{auction_id}/keyholders")
def keyholders_page(request: Request, auction: Owned) -> Response:
    return releases_page(request, auction)


def releases_page(request: Request, auction: AuctionRow, status: int = 200, **values: object) -> Response:
    """Show who has released. While the status is `sealed`, this is the auction's own page."""
    context, listed = context_of(request), None
    values |= {
        "progress": releases.progress(context, auction),
        "their_link": public_url(request) + mails.page_of(auction),
    }
    if allows(auction.status, Action.RELEASE):
        signed = releases.signed_list(context, auction)
        listed = {"count": len(signed["items"]), "fingerprint": short_form(bytes.fromhex(signed["list_digest"]))}
    void, void_count = evidence.void_by_name(context, auction, _VOID_SHOWN)
    return auction_page(
        request, auction, "releases.html", status, listed=listed, void=void, void_count=void_count, **values
    )


@router.post("/auctions/{auction_id}/keyholders")
def relay_release(request: Request, auction: Owned, fields: Fields) -> Response:
    try:
        releases.release(context_of(request), auction, parse("".join(fields.get("release", "").split()).encode()))
    except Invalid as refusal:
        reason = refusal.reason if refusal.place in Release._fields else "Paste the whole of the release."
        return releases_page(request, auction, 422, errors={"release": reason})
    return go_to(f"/auctions/{auction.id}")


@router.get("/bid/{auction_id}/envelope")
def read_envelope(request: Request, bidder: Invited) -> Response:
    """Give the script what it needs to seal a bid, and the standing envelope to read."""
    context, auction, standing = context_of(request), bidder.auction, None
    keyholders.term_of(context, auction)
    terms = context.catalog(auction).fixed_terms
    contexts = Contexts(auction.id, terms)
    with suppress(NotFound, Forbidden):
        row = placed_bid(context, bidder)
        envelope = PlacedEnvelope.unpack(row.ask)
        standing = {"id": row.id.hex(), "digest": envelope.item.digest.hex(), "envelope": envelope.in_base64()}
        standing["context"] = contexts.of(envelope.item.holder).hex()
    own = {"bidder": bidder.row.id, "context": contexts.of(holder_of(request.cookies[BIDDER])).hex()}
    return JSONResponse(own | {"sealing": terms["sealing"], "most_bytes": MAX_TEXT_BYTES, "standing": standing})


@router.post("/bid/{auction_id}/envelope")
async def place_envelope(request: Request, bidder: Invited) -> Response:
    """Take an envelope from the script, and answer with the bid's `id` or with the `reason` of a refusal."""
    try:
        fields, _ = await read_form(request, 2 * MAX_REQUEST_BYTES)
        require_own_form(request, fields)
        token = request.cookies[BIDDER]
        context = await run_sync(_context_of, request, bidder.auction, token)
        if fields.get("context") != context:
            raise Invalid(
                "This browser has signed in anew since the page was loaded. Load it again, and submit once more."
            )
        body = compact({"envelope": fields.get("envelope")}).encode()
        placed = await services_of(request).bid_writer.place(bidder, body, fields.get("key"), token)
    except Refusal as refusal:
        return JSONResponse({"reason": refusal.reason}, status_of(refusal))
    return JSONResponse({"id": placed.document["id"]})


def _context_of(request: Request, auction: AuctionRow, token: str) -> str:
    keyholders.term_of(context_of(request), auction)
    return Contexts(auction.id, context_of(request).catalog(auction).fixed_terms).of(holder_of(token)).hex()
