"""SQLite: one writer at a time, across all processes, with locks as files in a folder beside the database."""

import fcntl
import json
import os
import sqlite3
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

from sqlalchemy import URL, Connection, LargeBinary, Table, create_engine, event
from sqlalchemy.ext.compiler import compiles

from truebid.refusals import Invalid
from truebid.store.database import ENGINE_OPTIONS, Database, Lock, Session
from truebid.store.queries import Among, Clock

_PRAGMAS = ("synchronous=FULL", "fullfsync=ON", "foreign_keys=ON", "cache_size=-16000", "journal_size_limit=67108864")


@compiles(Clock, "sqlite")
def _clock(*_: Any, **__: Any) -> str:
    return "clock()"


@compiles(Among, "sqlite")
def _among(among: Among, compiler: Any, **options: Any) -> str:
    column, listed = (compiler.process(part, **options) for part in among.clauses)
    value = "from_hex(value)" if isinstance(next(iter(among.clauses)).type, LargeBinary) else "value"
    return f"{column} IN (SELECT {value} FROM json_each({listed}))"


class SQLiteSession(Session):
    def __init__(self, connection: Connection, locks: Path) -> None:
        super().__init__(connection)
        self._locks = locks

    def insert(self, table: Table, rows: Sequence[Sequence[object]]) -> None:
        columns = ", ".join(table.columns.keys())
        self._driver.executemany(f"INSERT INTO {table.name} ({columns}) VALUES ({', '.join('?' * len(table.c))})", rows)

    @contextmanager
    def claiming(self, lock: Lock) -> Iterator[bool]:
        path = self._locks / f"{lock.scope.name.lower()}-{lock.number}"
        with _flock(path, fcntl.LOCK_NB) as held:
            try:
                yield held
            finally:
                if held:
                    path.unlink(missing_ok=True)

    def durability(self) -> dict[str, str]:
        names = ("journal_mode", "synchronous")
        return {name: str(self.connection.exec_driver_sql(f"PRAGMA {name}").scalar()) for name in names}

    def _as_list(self, values: Collection[int] | Collection[bytes]) -> str:
        return json.dumps(list(values), default=bytes.hex)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        # SQLite's own lock is waited for by sleeping, so a stream of short writes could starve a bid.
        with _flock(self._locks / "writer"):
            yield

    def _begin(self, locks: Sequence[Lock]) -> None:
        self._driver.execute("BEGIN IMMEDIATE")


class SQLite(Database):
    driver: ClassVar[Any] = sqlite3
    writes_in_parallel = False

    def __init__(self, url: URL) -> None:
        if not url.database or url.database == ":memory:" or url.query or url.host:
            raise Invalid("Name a file, as in sqlite:///truebid.db, and no options.", "TRUEBID_DATABASE_URL")
        self._path = Path(url.database).resolve()
        self._locks = self._path.with_name(f"{self._path.name}-locks")
        plain = URL.create("sqlite", database=str(self._path))
        self.engine = create_engine(plain, connect_args={"timeout": 10}, paramstyle="named", **ENGINE_OPTIONS)
        event.listen(self.engine, "do_connect", self._create_privately)
        event.listen(self.engine, "connect", self._prepare)

    def _session_on(self, connection: Connection) -> Session:
        return SQLiteSession(connection, self._locks)

    def _create_privately(self, *_: Any) -> None:
        """Whoever can read the file can read the bids."""
        if not self._path.exists():
            self._path.touch(0o600)
        self._locks.mkdir(exist_ok=True)

    def _prepare(self, connection: sqlite3.Connection, _: Any) -> None:
        connection.create_function("clock", 0, lambda: time.time_ns() // 1000)
        connection.create_function("from_hex", 1, bytes.fromhex, deterministic=True)
        with _flock(self._locks / "journal"):  # two processes cannot both switch a new file to WAL
            connection.execute("PRAGMA journal_mode=WAL")
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")


@contextmanager
def _flock(path: Path, flags: int = 0) -> Iterator[bool]:
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | flags)
            held = os.fstat(descriptor).st_nlink > 0  # else its last holder has removed it meanwhile
        except BlockingIOError:
            held = False
        yield held
    finally:
        os.close(descriptor)
