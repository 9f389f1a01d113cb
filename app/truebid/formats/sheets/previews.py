"""Shows the top of a file's sheets with the reading proposed for them, whether or not it can be followed."""

from collections.abc import Collection
from contextlib import suppress
from functools import partial

from truebid.domain.catalog import Catalog
from truebid.formats.parsed import ParsedTerms, ReadOptions
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import (
    BID_ROLES,
    GRIDS,
    OF_LOTS,
    TERM_ROLES,
    Preview,
    PreviewColumn,
    PreviewRow,
    Role,
    SheetPreview,
)
from truebid.formats.sheets.reader import Study, check_bids
from truebid.formats.sheets.tables import BLOCK_ROWS, HEADER_ROWS, Book, Row, column_letters, first_rows, text_of
from truebid.refusals import Refusal

_MOST_ROWS, _MOST_CELLS = 1000, 10_000
_FIRST_ROWS = 50
"""Of a larger sheet, so many are shown under the header, and then those that are questioned or left out."""
_MOST_COLUMNS = 200
_LONGEST = 200


def preview(
    book: Book, options: ReadOptions, catalog: Catalog | None, given: ParsedTerms | None, goods_book: Book | None
) -> Preview:
    """Return the top of the file and its reading. `given` and `goods_book` are the file of goods, read and opened."""
    study = Study(book, options, catalog, given)
    for step in (study.choose_bids, study.settle_terms, study.propose_bids, partial(check_bids, study)):
        with suppress(Refusal):
            step()
    if goods_book:
        with suppress(Refusal):
            second = Study(goods_book, options, terms_only=True)
            with suppress(Refusal):
                second.read_own_terms(needed=True)
            study.goods = second.goods
    return Preview(
        reading=study.reading(),
        reusable=study.reusable(),
        sheets=[table.name for table in book.tables if table.name],
        bids=_top(study.bids, BID_ROLES) if study.bids else None,
        goods=_top(study.goods, TERM_ROLES, study.setting.questioned_of_goods) if study.goods and not catalog else None,
    )


def _top(proposal: Proposal, roles: dict[Role, str], questioned: Collection[str] = ()) -> SheetPreview:
    sheet = proposal.sheet
    width = min(len(sheet.headings) - (sheet.sole_bidder is not None), _MOST_COLUMNS)
    columns = [
        PreviewColumn(
            key=sheet.labels[at],
            letter=column_letters(at),
            heading=heading,
            role=proposal.roles.get(at, Role.IGNORE),
            in_question=at in proposal.questioned_columns or heading in questioned,
        )
        for at, heading in enumerate(sheet.headings[:width])
    ]
    rows: list[Row] = []
    with suppress(Refusal):
        rows.extend(first_rows(sheet.table, BLOCK_ROWS))
    is_whole = len(rows) <= _MOST_ROWS and len(rows) * width <= _MOST_CELLS
    if not is_whole:
        marked = {*proposal.questioned_rows, *proposal.rows, *proposal.leave_out[:_FIRST_ROWS]}
        first = min(sheet.header_row, HEADER_ROWS) + _FIRST_ROWS
        rows = [each for place, each in enumerate(rows) if place < first or each[0] in marked]
    top = [
        PreviewRow(
            number=row,
            cells=[text_of(cell).removeprefix("#DATE ")[:_LONGEST] for cell in (cells + [""] * width)[:width]],
            in_question=row in proposal.questioned_rows,
        )
        for row, cells in rows
    ]
    if roles is BID_ROLES and proposal.layout not in GRIDS:
        roles = {role: caption for role, caption in roles.items() if role not in OF_LOTS}
    return SheetPreview(sheet=sheet.table.name or None, columns=columns, rows=top, roles=roles, is_whole=is_whole)
