"""Parts of statements that each database spells its own way, and statements that are compiled only once."""

from typing import Any

from sqlalchemy import BigInteger, ClauseElement, ColumnElement, Dialect, Select, bindparam
from sqlalchemy.sql.expression import FunctionElement


class Clock(FunctionElement[int]):
    """The database's time as the statement runs, in microseconds since 1970."""

    type = BigInteger()
    inherit_cache = True


class Among(FunctionElement[bool]):
    """The condition that a column of numbers or hashes is in the parameter `listed`. Its SQL suits any length."""

    inherit_cache = True

    def __init__(self, column: ColumnElement[Any]) -> None:
        super().__init__(column, bindparam("listed"))


class Prepared:
    """A query that is compiled once. For one that runs with every batch of bids, SQLAlchemy would be too slow."""

    def __init__(self, statement: ClauseElement) -> None:
        self._statement = statement
        self._compiled: dict[str, tuple[str, dict[str, object]]] = {}

    @property
    def width(self) -> int:
        """How many columns a select has."""
        assert isinstance(self._statement, Select)
        return len(self._statement.selected_columns)

    def compiled(self, dialect: Dialect) -> tuple[str, dict[str, object]]:
        """The SQL, and the values of its constant parameters."""
        if dialect.name not in self._compiled:
            compiled = self._statement.compile(dialect=dialect)
            self._compiled[dialect.name] = str(compiled), dict(compiled.params or {})
        return self._compiled[dialect.name]
