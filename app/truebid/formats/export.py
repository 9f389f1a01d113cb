"""A cleared auction as a CSV file or a workbook, written as its outcomes are read."""

from collections.abc import Iterator
from typing import BinaryIO

from truebid.domain.catalog import Catalog
from truebid.domain.record import Record
from truebid.domain.strict_json import Document
from truebid.formats.award_tables import AwardSheet
from truebid.formats.result_tables import all_tables, outcomes_table
from truebid.formats.table_files import csv_of_table, workbook_of, write_tables


def csv_chunks(catalog: Catalog, record: Record) -> Iterator[bytes]:
    """Yield the outcomes as a CSV file."""
    return csv_of_table(outcomes_table(catalog, record))


def write_workbook(catalog: Catalog, record: Record, out: BinaryIO) -> None:
    """Write the summary, the outcomes, the goods and the certificate, each on a sheet."""
    write_tables(all_tables(catalog, record), out)


def write_award_sheet(catalog: Catalog, record: Record, out: BinaryIO) -> None:
    """Write the award by lot and by bidder, and what is left."""
    write_tables(AwardSheet(catalog).whole(record), out)


def winners_sheet(catalog: Catalog, auction_id: str, outcome: Document) -> bytes:
    """Return a workbook of one winner's own part, from its explained outcome."""
    return workbook_of(AwardSheet(catalog).own_part(auction_id, outcome))
