"""Routes for the scenarios of a closed auction."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response

from truebid import documents
from truebid.api.callers import OwnedAuction, TheContext
from truebid.api.requests import json_body
from truebid.api.responses import answer, file_of, problems
from truebid.domain.access import Permission
from truebid.domain.strict_json import parse
from truebid.domain.terms import validated
from truebid.limits import MAX_BID_BYTES
from truebid.processes.offload import perform
from truebid.scenarios.changes import Changes
from truebid.service.clearing import scenarios
from truebid.service.context import Context
from truebid.store.auctions import AuctionRow
from truebid.web.access import needs
from truebid.web.bodies import read_body
from truebid.web.downloads import XLSX

router = APIRouter(prefix="/v1/auctions/{auction_id}", tags=["Scenarios"], responses=problems(403, 404, 409, 413))


def _weight(context: TheContext, auction: OwnedAuction) -> int:
    return scenarios.weight(context, auction)


def _comparison_as_json(context: Context, auction: AuctionRow) -> bytes:
    return scenarios.comparison(context, auction).model_dump_json(exclude_unset=True).encode()


Weight = Annotated[int, Depends(_weight)]


@router.post(
    "/scenarios",
    status_code=202,
    response_model=documents.Scenario,
    responses={200: {"model": documents.Scenario, "description": "The auction has a scenario with these changes."}},
    openapi_extra=json_body(Changes, bidder={"without": ["Baltic Line"]}, rule={"rule": "optimal", "max_winners": 2}),
)
async def create_scenario(request: Request, context: TheContext, auction: OwnedAuction, weight: Weight) -> Response:
    """Queues a run of the same bids under other terms. It changes nothing in the result, and no bidder sees it."""
    changes = validated(Changes, parse(await read_body(request, MAX_BID_BYTES)))
    is_new, scenario = await perform(weight, scenarios.add, context, auction, changes)
    return answer(scenario.to_dict(), 202 if is_new else 200, f"/v1/auctions/{auction.id}/scenarios/{scenario.id}")


@router.post("/scenarios/suggested", status_code=202, response_model=documents.Scenarios)
async def suggest_scenarios(context: TheContext, auction: OwnedAuction, weight: Weight) -> Response:
    """Queues one scenario without each award rule that binds; after a greedy rule, the other ways to choose."""
    queued = await perform(weight, scenarios.add_suggested, context, auction)
    return answer(documents.Scenarios(items=queued).to_dict(), 202)


@router.get("/scenarios", response_model=documents.Comparison)
@needs(Permission.READ_OUTCOMES)
async def read_comparison(context: TheContext, auction: OwnedAuction, weight: Weight) -> Response:
    """The real result, and each scenario beside it."""
    return answer(await perform(weight, _comparison_as_json, context, auction))


@router.get("/scenarios.xlsx", response_class=Response, responses=file_of(XLSX))
@needs(Permission.READ_OUTCOMES)
async def download_comparison(context: TheContext, auction: OwnedAuction, weight: Weight) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="what-if-{auction.id}.xlsx"'}
    return Response(await perform(weight, scenarios.workbook, context, auction), headers=headers, media_type=XLSX)


@router.get("/scenarios/{scenario_id}", response_model=documents.Scenario)
@needs(Permission.READ_OUTCOMES)
def read_scenario(context: TheContext, auction: OwnedAuction, scenario_id: str) -> Response:
    return answer(scenarios.find(context, auction, scenario_id).to_dict())


@router.delete("/scenarios/{scenario_id}", status_code=204)
def remove_scenario(context: TheContext, auction: OwnedAuction, scenario_id: str) -> Response:
    scenarios.remove(context, auction, scenario_id)
    return Response(status_code=204)
