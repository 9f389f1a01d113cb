"""Sends one winner's own part of the award sheet."""

from anyio.to_thread import run_sync
from starlette.responses import Response

from truebid.processes import offload
from truebid.service.clearing import winner_sheets
from truebid.service.context import Context
from truebid.store.auctions import AuctionRow
from truebid.web.downloads import XLSX

_WEIGHT_OF_A_ROW = 200


async def winner_sheet(context: Context, auction: AuctionRow, bidder: int) -> Response:
    rows = len((await run_sync(context.catalog, auction)).resources)
    workbook = await offload.perform(rows * _WEIGHT_OF_A_ROW, winner_sheets.workbook, context, auction, bidder)
    headers = {"Content-Disposition": f'attachment; filename="own-award-{auction.id}.xlsx"'}
    return Response(workbook, media_type=XLSX, headers=headers)
