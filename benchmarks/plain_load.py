"""The yardstick for moving many bids: Python's csv module reading a file into one SQLite table."""

import csv
import io
import sqlite3
from contextlib import closing
from tempfile import TemporaryDirectory

from benchmarks.figures import best_seconds


def plain_load_seconds(sheet: bytes) -> float:
    """The sheet has three columns. The first, the bidder, gets a unique index."""

    def load() -> None:
        with TemporaryDirectory(prefix="truebid-") as folder, closing(sqlite3.connect(f"{folder}/db")) as database:
            database.execute("CREATE TABLE bids (bidder TEXT UNIQUE, bundle TEXT, price TEXT)")
            database.executemany("INSERT INTO bids VALUES (?, ?, ?)", csv.reader(io.StringIO(sheet.decode())))
            database.commit()

    return best_seconds(load, 2)
