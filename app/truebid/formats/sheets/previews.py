"""Shows the top of a sheet with the reading proposed for it, whether or not the file can be read that way."""

from truebid.formats.sheets.headers import find_header
from truebid.formats.sheets.model import BID_ROLES, Preview, PreviewColumn, PreviewRow, Reading, Role, SheetPreview
from truebid.formats.sheets.tables import Book, column_letters, first_rows, text_of


def preview(book: Book) -> Preview | None:
    sheet = next(filter(None, map(find_header, book.tables)), None)
    if not sheet or sheet.kind != "bids":
        return None
    roles = {column: Role(role.replace(" ", "_")) for role, column in sheet.columns().items()}
    columns = [
        PreviewColumn(key=heading, letter=column_letters(at), heading=heading, role=roles.get(at, Role.IGNORE))
        for at, heading in enumerate(sheet.headings)
    ]
    rows = [PreviewRow(number=row, cells=list(map(text_of, cells))) for row, cells in first_rows(sheet.table, 12)]
    name = sheet.table.name or None
    return Preview(
        reading=Reading(sheet=name, header_rows=[sheet.header_row], columns={each.key: each.role for each in columns}),
        sheets=[table.name for table in book.tables if table.name],
        bids=SheetPreview(sheet=name, columns=columns, rows=rows, roles=BID_ROLES),
        goods=None,
    )
