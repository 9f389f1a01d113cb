"""Tries an upload. A large one is tried in a child process, which is spared the import of the pages."""

from typing import NamedTuple

from truebid.domain.strict_json import Document
from truebid.formats.reading import preview_file
from truebid.formats.sheets.model import Preview
from truebid.refusals import AuctionClosed, Refusal, Unavailable
from truebid.service.accounts.authentication import Auctioneer
from truebid.service.context import Context
from truebid.service.imports import imports
from truebid.service.imports.imports import Upload
from truebid.store.auctions import AuctionRow


class Attempt(NamedTuple):
    """What came of a file: the import's report or its refusal, and after a dry run or a refusal the sheet's top."""

    report: Document | None = None
    refusal: Refusal | None = None
    sheet: Preview | None = None


def try_upload(context: Context, auctioneer: Auctioneer, auction: AuctionRow | None, sent: Upload) -> Attempt:
    """Into the auction, or without one as a new draft."""
    try:
        if auction:
            answer = imports.import_bids(context, auctioneer, auction, sent)
        else:
            answer = imports.import_auction(context, auctioneer, sent)
    except (AuctionClosed, Unavailable):
        raise
    except Refusal as refusal:
        return Attempt(refusal=refusal, sheet=top_of(context, auction, sent))
    return Attempt(answer.document, sheet=top_of(context, auction, sent) if sent.dry_run else None)


def top_of(context: Context, auction: AuctionRow | None, sent: Upload) -> Preview | None:
    return preview_file(sent.data, sent.options, context.catalog(auction) if auction else None)
