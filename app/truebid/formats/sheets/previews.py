"""Shows the top of a file's sheets with the reading proposed for them, whether or not it can be followed."""

from contextlib import suppress

from truebid.domain.catalog import Catalog
from truebid.formats.parsed import ParsedTerms, ReadOptions
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.model import (
    BID_ROLES,
    GRIDS,
    TERM_ROLES,
    Preview,
    PreviewColumn,
    PreviewRow,
    Role,
    SheetPreview,
)
from truebid.formats.sheets.reader import Study
from truebid.formats.sheets.tables import Book, column_letters, first_rows, text_of
from truebid.refusals import Refusal

_ROWS = 12
"""Under the header."""
_MOST_COLUMNS = 200
_LONGEST = 200


def preview(
    book: Book, options: ReadOptions, catalog: Catalog | None, given: ParsedTerms | None, goods_book: Book | None
) -> Preview:
    """Return the top of the file and its reading. `given` and `goods_book` are the file of goods, read and opened."""
    study = Study(book, options, catalog, given)
    for step in (study.choose_bids, study.settle_terms, study.propose_bids):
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
        sheets=[table.name for table in book.tables if table.name],
        bids=_top(study.bids, BID_ROLES) if study.bids else None,
        goods=_top(study.goods, TERM_ROLES) if study.goods and not catalog else None,
    )


def _top(proposal: Proposal, roles: dict[Role, str]) -> SheetPreview:
    sheet = proposal.sheet
    columns = [
        PreviewColumn(key=key, letter=column_letters(at), heading=heading, role=proposal.roles.get(at, Role.IGNORE))
        for at, (key, heading) in enumerate(zip(sheet.labels[:_MOST_COLUMNS], sheet.headings, strict=False))
    ]
    top: list[PreviewRow] = []
    with suppress(Refusal):
        for row, cells in first_rows(sheet.table, min(sheet.header_row, 100) + _ROWS):
            texts = [text_of(cell).removeprefix("#DATE ")[:_LONGEST] for cell in cells[: len(columns)]]
            top.append(PreviewRow(number=row, cells=texts + [""] * (len(columns) - len(texts))))
    if roles is BID_ROLES and proposal.layout not in GRIDS:
        roles = {role: caption for role, caption in roles.items() if role not in (Role.SUPPLY, Role.RESERVE)}
    return SheetPreview(sheet=sheet.table.name or None, columns=columns, rows=top, roles=roles)
