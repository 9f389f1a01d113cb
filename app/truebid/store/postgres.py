"""PostgreSQL: any number of writers, ordered by advisory locks, which are granted in turn."""

import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, ClassVar

import psycopg
from sqlalchemy import URL, Connection, Table, create_engine, event, exc, func, select
from sqlalchemy.ext.compiler import compiles

from truebid.store.database import ENGINE_OPTIONS, Database, Lock, Session
from truebid.store.queries import Among, Clock

_OUR_LOCKS = 0x7B1D0000
"""Sets these advisory locks apart from another program's in the same database."""

_CONNECTING = {
    "application_name": "truebid",
    "client_encoding": "utf8",
    "connect_timeout": "3",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "tcp_user_timeout": "10000",
}
_SETTINGS = """
    SET lock_timeout = '15s';
    -- A frozen or vanished replica must not keep its locks.
    SET idle_in_transaction_session_timeout = '30s';
    SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3;
    -- Every query has its index, but a plan kept from when a table was small would scan the table.
    SET enable_seqscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off; SET jit = off;
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'
"""


@compiles(Clock, "postgresql")
def _clock(*_: Any, **__: Any) -> str:
    return "(extract(epoch FROM clock_timestamp()) * 1000000)::bigint"


@compiles(Among, "postgresql")
def _among(among: Among, compiler: Any, **options: Any) -> str:
    return "{} = ANY({})".format(*(compiler.process(part, **options) for part in among.clauses))


class PostgresSession(Session):
    def insert(self, table: Table, rows: Sequence[Sequence[object]]) -> None:
        statement = f"COPY {table.name} ({', '.join(table.columns.keys())}) FROM STDIN"
        with self._driver.cursor() as cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row(row)

    @contextmanager
    def claiming(self, lock: Lock) -> Iterator[bool]:
        held = self.value(select(func.pg_try_advisory_lock(_OUR_LOCKS + lock.scope, lock.number)))
        try:
            yield held
        finally:
            if held and not self.lost:
                self.value(select(func.pg_advisory_unlock_all()))

    def durability(self) -> dict[str, str]:
        names = ("fsync", "full_page_writes", "synchronous_commit")
        return {name: self.value(select(func.current_setting(name))) for name in names}

    def _as_list(self, values: Collection[int] | Collection[bytes]) -> str:
        return "{" + ",".join(rf"\\x{each.hex()}" if isinstance(each, bytes) else str(each) for each in values) + "}"

    def _writing(self) -> AbstractContextManager[object]:
        return nullcontext()

    def _begin(self, locks: Sequence[Lock]) -> None:
        # Under a stricter level, the snapshot would date from before the locks were granted.
        taking = "".join(f"; SELECT pg_advisory_xact_lock({_OUR_LOCKS + scope}, {number:d})" for scope, number in locks)
        self._driver.execute(f"BEGIN ISOLATION LEVEL READ COMMITTED{taking}", prepare=False)


class Postgres(Database):
    driver: ClassVar[Any] = psycopg
    writes_in_parallel = True

    def __init__(self, url: URL) -> None:
        url = url.set(drivername="postgresql+psycopg", query={**_CONNECTING, **url.query})
        self.engine = create_engine(url, **ENGINE_OPTIONS)
        event.listen(self.engine, "connect", lambda connection, _: connection.execute(_SETTINGS))
        event.listen(self.engine, "checkout", _check_if_idle)

    def _session_on(self, connection: Connection) -> Session:
        return PostgresSession(connection)


def _check_if_idle(connection: psycopg.Connection[Any], record: Any, _: Any) -> None:
    """Replaces a connection that died unused, as all do when the server restarts. A busy one is not worth the trip."""
    now = time.monotonic()
    last_used, record.info["last_used"] = record.info.get("last_used", now), now
    if now - last_used > 0.05:
        try:
            connection.execute("")
        except psycopg.Error:
            raise exc.DisconnectionError from None
