"""SQLite: one writer at a time, across all processes, with locks as files in a folder beside the database."""

import errno
import json
import os
import shutil
import sqlite3
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, ClassVar

from sqlalchemy import URL, Connection, LargeBinary, Table, create_engine, event
from sqlalchemy.ext.compiler import compiles

from truebid.limits import MEGABYTE
from truebid.refusals import Invalid
from truebid.store.database import ENGINE_OPTIONS, USUAL_WAITS, Database, Lock, Session, Waits
from truebid.store.file_locks import FileLock, holding_new, is_held
from truebid.store.queries import Among, Clock

_PRAGMAS = (
    "synchronous=FULL",
    "fullfsync=ON",
    "foreign_keys=ON",
    "cache_size=-16000",
    "journal_size_limit=67108864",
    "secure_delete=ON",
)
_LEAST_ROOM = MEGABYTE


@compiles(Clock, "sqlite")
def _clock(*_: Any, **__: Any) -> str:
    return "clock()"


@compiles(Among, "sqlite")
def _among(among: Among, compiler: Any, **options: Any) -> str:
    column, listed = (compiler.process(part, **options) for part in among.clauses)
    value = "from_hex(value)" if isinstance(next(iter(among.clauses)).type, LargeBinary) else "value"
    return f"{column} IN (SELECT {value} FROM json_each({listed}))"


class SQLiteSession(Session):
    def __init__(self, connection: Connection, locks: Path, writer: FileLock, seconds: float) -> None:
        super().__init__(connection)
        self._locks, self._writer, self._seconds = locks, writer, seconds

    def insert(self, table: Table, rows: Sequence[Sequence[object]]) -> None:
        columns = ", ".join(table.columns.keys())
        self._driver.executemany(f"INSERT INTO {table.name} ({columns}) VALUES ({', '.join('?' * len(table.c))})", rows)

    def keeping_alive(self, fence: int) -> AbstractContextManager[object]:
        return holding_new(self._locks / f"claim-{fence}")

    def is_alive(self, fence: int) -> bool:
        return is_held(self._locks / f"claim-{fence}")

    @contextmanager
    def unhurried(self, lock: Lock, seconds: float) -> Iterator[None]:
        usual, self._seconds = self._seconds, seconds
        try:
            with self.transaction(lock):
                yield
        finally:
            self._seconds = usual

    def require_room(self) -> None:
        if shutil.disk_usage(self._locks).free < _LEAST_ROOM:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def durability(self) -> dict[str, str]:
        names = ("journal_mode", "synchronous")
        return {name: str(self.connection.exec_driver_sql(f"PRAGMA {name}").scalar()) for name in names}

    def _as_list(self, values: Collection[int] | Collection[bytes]) -> str:
        return json.dumps(list(values), default=bytes.hex)

    def _writing(self) -> AbstractContextManager[object]:
        # SQLite's own lock is waited for by sleeping, so a stream of short writes could starve a bid.
        return self._writer.held(self._seconds)

    def _begin(self, locks: Sequence[Lock]) -> None:
        self._driver.execute("BEGIN IMMEDIATE")

    def _write_nothing(self) -> None:
        (version,) = self._driver.execute("PRAGMA user_version").fetchone()
        self._driver.execute(f"PRAGMA user_version = {version:d}")


class SQLite(Database):
    driver: ClassVar[Any] = sqlite3
    writes_in_parallel = False

    def __init__(self, url: URL, waits: Waits = USUAL_WAITS) -> None:
        super().__init__(waits)
        if not url.database or url.database == ":memory:" or url.query or url.host:
            raise Invalid("Name a file, as in sqlite:///truebid.db, and no options.", "TRUEBID_DATABASE_URL")
        self._path = Path(url.database).resolve()
        self._locks = self._path.with_name(f"{self._path.name}-locks")
        plain = URL.create("sqlite", database=str(self._path))
        self._writer, self._journal = FileLock(self._locks / "writer"), FileLock(self._locks / "journal")
        timeouts = {"connect_args": {"timeout": waits.seconds}, "pool_timeout": waits.seconds}
        self.engine = create_engine(plain, paramstyle="named", **timeouts, **ENGINE_OPTIONS)
        event.listen(self.engine, "do_connect", self._create_privately)
        event.listen(self.engine, "connect", self._prepare)

    def _session_on(self, connection: Connection) -> Session:
        return SQLiteSession(connection, self._locks, self._writer, self.waits.seconds)

    def unfitness(self) -> None:
        return None

    def _create_privately(self, *_: Any) -> None:
        """Create the file readable by its owner alone, since whoever can read it can read the bids."""
        if not self._path.exists():
            self._path.touch(0o600)
        self._locks.mkdir(exist_ok=True)

    def _prepare(self, connection: sqlite3.Connection, _: Any) -> None:
        connection.create_function("clock", 0, lambda: time.time_ns() // 1000)
        connection.create_function("from_hex", 1, bytes.fromhex, deterministic=True)
        with self._journal.held(self.waits.seconds):  # two processes cannot both switch a new file to WAL
            connection.execute("PRAGMA journal_mode=WAL")
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")
