"""A cleared auction as a CSV file or a workbook, written as its outcomes are read."""

from collections.abc import Iterator
from typing import BinaryIO

from truebid.domain.catalog import Catalog
from truebid.domain.record import Record
from truebid.formats.result_tables import all_tables, outcomes_table
from truebid.formats.table_files import SHEET_ROWS, csv_of, csv_of_columns, csv_of_table, write_tables

__all__ = ["SHEET_ROWS", "csv_chunks", "csv_of", "csv_of_columns", "write_workbook"]


def csv_chunks(catalog: Catalog, record: Record) -> Iterator[bytes]:
    """Yield the outcomes as a CSV file."""
    return csv_of_table(outcomes_table(catalog, record))


def write_workbook(catalog: Catalog, record: Record, out: BinaryIO) -> None:
    """Write the summary, the outcomes, the goods and the certificate, each on a sheet."""
    write_tables(all_tables(catalog, record), out)
