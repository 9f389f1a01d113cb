"""Inserts some thousands of rows that are given as columns, in the way that is quickest on each database."""

from collections.abc import Mapping, Sequence
from itertools import repeat
from typing import Any

from sqlalchemy import Dialect, LargeBinary, Table

from truebid.store.database import Session

ROWS_AT_ONCE = 4000
"""With eight columns, this is about as many parameters as one SQLite statement can have."""

Columns = Mapping[str, Sequence[Any] | int]
"""A number stands for that number in every row. A column that is left out is null."""


def insert(db: Session, table: Table, columns: Columns) -> None:
    driver, dialect = db.connection.connection.driver_connection, db.connection.dialect
    if dialect.name == "postgresql":
        _copy(driver, dialect, table, columns)
    else:
        _insert_values(driver, table, columns)


def _copy(driver: Any, dialect: Dialect, table: Table, columns: Columns) -> None:
    types = [table.c[name].type.compile(dialect).split()[0].lower() for name in columns]
    cells = (repeat(column) if isinstance(column, int) else column for column in columns.values())
    with (
        driver.cursor() as cursor,
        cursor.copy(f"COPY {table.name} ({', '.join(columns)}) FROM STDIN (FORMAT BINARY)") as copy,
    ):
        copy.set_types(types)
        for row in zip(*cells, strict=False):
            copy.write_row(row)


def _insert_values(driver: Any, table: Table, columns: Columns) -> None:
    """Insert by one statement, which runs without Python's lock. A bytearray binds far quicker than bytes."""
    varying = {name: column for name, column in columns.items() if not isinstance(column, int)}
    count = len(next(iter(varying.values())))
    parameters: list[object] = [None] * (count * len(varying))
    for place, (name, column) in enumerate(varying.items()):
        binary = isinstance(table.c[name].type, LargeBinary)
        parameters[place :: len(varying)] = [each and bytearray(each) for each in column] if binary else column
    row = ",".join(f"{column:d}" if isinstance(column, int) else "?" for column in columns.values())
    driver.execute(f"INSERT INTO {table.name} ({', '.join(columns)}) VALUES {f'({row}),' * count}"[:-1], parameters)
