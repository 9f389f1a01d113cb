"""Routes for a closed auction."""

from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import APIRouter, Query, Response

from truebid import documents
from truebid.api.callers import AnyCaller, Cursor, ItsBidder, Limit, OwnedAuction, TheContext, VisibleAuction
from truebid.api.responses import answer, built, file_of, page, problems
from truebid.domain.access import Permission
from truebid.processes import offload
from truebid.service.clearing import results
from truebid.service.paging import offset_of, page_at
from truebid.web.access import needs
from truebid.web.downloads import XLSX, download

router = APIRouter(prefix="/v1/auctions/{auction_id}", tags=["Results"], responses=problems(403, 404, 409))


@router.get("/result", response_model=documents.Result)
@needs(Permission.READ_RESULT)
def read_result(context: TheContext, caller: AnyCaller, auction: VisibleAuction) -> Response:
    return answer(built(documents.Result, results.summary(context, caller, auction).result, auction.terms_size))


@router.get("/certificate", response_model=documents.Certificate)
@needs(Permission.READ_RESULT)
def read_certificate(context: TheContext, caller: AnyCaller, auction: VisibleAuction) -> Response:
    """Prices that prove how near the best possible allocation the result is, and what a search has `proved` since."""
    return answer(built(documents.Certificate, results.certificate(context, caller, auction), auction.terms_size))


@router.get("/award", response_model=documents.Award)
@needs(Permission.READ_OUTCOMES)
async def read_award(context: TheContext, auction: OwnedAuction) -> Response:
    """Each lot's split, each winner's volume, what is left and why, and which award rules bind."""
    weight = await run_sync(results.download_weight, context, auction, "record")
    return answer(await offload.perform(weight, results.award_json, context, auction))


@router.get("/outcomes", response_model=documents.Outcomes)
@needs(Permission.READ_OUTCOMES)
def list_outcomes(
    context: TheContext, auction: OwnedAuction, won: bool | None = None, limit: Limit = 100, cursor: Cursor = None
) -> Response:
    """Lists every bid's outcome, in order of arrival."""
    found = results.outcomes(context, auction, won, offset := offset_of(cursor), limit)
    return page(page_at(found, offset), documents.Outcomes)


@router.get("/outcomes.csv", response_class=Response, responses=file_of("text/csv"))
@needs(Permission.READ_OUTCOMES)
async def download_csv(context: TheContext, caller: AnyCaller, auction: OwnedAuction) -> Response:
    return await download(context, caller, auction, "csv")


@router.get("/outcomes.xlsx", response_class=Response, responses=file_of(XLSX))
@needs(Permission.READ_OUTCOMES)
async def download_workbook(context: TheContext, caller: AnyCaller, auction: OwnedAuction) -> Response:
    return await download(context, caller, auction, "xlsx")


@router.get("/outcomes/me", response_model=documents.Outcome)
@needs(Permission.READ_OWN_OUTCOME)
def read_own_outcome(context: TheContext, bidder: ItsBidder) -> Response:
    """The bidder's outcome, with one sentence on why."""
    return answer(built(documents.Outcome, results.own_outcome(context, bidder)))


@router.get("/record", response_model=documents.Record)
@needs(Permission.READ_RECORD)
async def download_record(
    context: TheContext,
    caller: AnyCaller,
    auction: VisibleAuction,
    proof: Annotated[bool, Query(description="Add what is proved of a greedy result's efficiency.")] = False,
) -> Response:
    """All that `truebid verify` needs. A bidder gets it without names, and only under full disclosure."""
    return await download(context, caller, auction, "record", proof)
