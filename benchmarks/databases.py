"""A fresh database of each kind."""

from collections.abc import Iterator
from tempfile import TemporaryDirectory

from tests.rig import Postgres


def each_database() -> Iterator[tuple[str, str]]:
    """Names and URLs."""
    with TemporaryDirectory(prefix="truebid-") as folder:
        yield "SQLite", f"sqlite:///{folder}/truebid.db"
    with Postgres() as postgres:
        yield "PostgreSQL", postgres.new_database()
