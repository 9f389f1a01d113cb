"""Sends and reads bid sheets, for the API and the console."""

from starlette.responses import Response

from truebid.domain.strict_json import Document
from truebid.processes import offload
from truebid.service.accounts.authentication import Caller
from truebid.service.bidding import bid_sheets
from truebid.service.context import Context
from truebid.store.auctions import AuctionRow
from truebid.web.downloads import XLSX

_UNPACKED = 3
"""About how much more work a byte of a workbook is than a byte of JSON."""


async def bid_sheet_file(context: Context, caller: Caller, auction: AuctionRow) -> Response:
    workbook = await offload.perform(auction.terms_size, bid_sheets.issue, context, caller, auction)
    headers = {"Content-Disposition": f'attachment; filename="bid-sheet-{auction.id}.xlsx"'}
    return Response(workbook, headers=headers, media_type=XLSX)


async def bid_in_sheet(context: Context, auction: AuctionRow, data: bytes) -> Document:
    return await offload.perform(_UNPACKED * len(data), bid_sheets.read, context, auction, data)
