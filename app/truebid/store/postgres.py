"""PostgreSQL: any number of writers, ordered by advisory locks, which are granted in turn."""

import logging
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from typing import Any, ClassVar

import psycopg
from psycopg.abc import RV, PQGen
from psycopg.errors import LockNotAvailable
from psycopg.pq import TransactionStatus
from sqlalchemy import URL, Connection, Table, create_engine, event, exc, func, select
from sqlalchemy.ext.compiler import compiles

from truebid.store.database import ENGINE_OPTIONS, USUAL_WAITS, Database, Lock, Session, Waits
from truebid.store.queries import Among, Clock, Prepared

log = logging.getLogger(__name__)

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
    SET lock_timeout = {lock:.0f};
    -- A frozen or vanished replica must not keep its locks.
    SET idle_in_transaction_session_timeout = {idle:.0f};
    SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3;
    -- Every query has its index, but a plan kept from when a table was small would scan the table.
    SET enable_seqscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off; SET jit = off
"""
# Under a stricter level, the snapshot would date from before the locks were granted. The commit's setting is pinned
# for each transaction anew: a reload can then make it stricter, but never turn it off.
_BEGIN = (
    "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT set_config('synchronous_commit', "
    "replace(current_setting('synchronous_commit'), 'off', 'on'), true)"
)
# No timeout of the server's ends a wait for a client that froze in the middle of a COPY, a message or a result.
_END_STALLED = """
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = session_user
        AND application_name = current_setting('application_name')
        AND wait_event_type = 'Client' AND xact_start IS NOT NULL
        AND state_change < clock_timestamp() - make_interval(secs => %s)
        AND (backend_xid IS NOT NULL OR pid IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory'))
"""
# More rows than this memory holds go to a temporary file.
_SPILL = "SET LOCAL work_mem = '64kB'; SELECT count(*) FROM generate_series(1, 10000)"


@compiles(Clock, "postgresql")
def _clock(*_: Any, **__: Any) -> str:
    return "(extract(epoch FROM clock_timestamp()) * 1000000)::bigint"


@compiles(Among, "postgresql")
def _among(among: Among, compiler: Any, **options: Any) -> str:
    return "{} = ANY({})".format(*(compiler.process(part, **options) for part in among.clauses))


class _Connection(psycopg.Connection[Any]):
    """Hangs up on a server that does not answer in time. A frozen one keeps its socket open, and enforces nothing."""

    patience = USUAL_WAITS.seconds

    def wait(self, gen: PQGen[RV], interval: float = 0.1, timeout: float | None = None) -> RV:
        try:
            return super().wait(gen, interval, timeout or self.patience)
        except psycopg.Error as error:
            if error.sqlstate or self.pgconn.transaction_status != TransactionStatus.ACTIVE:
                raise
            self.close()
            raise psycopg.OperationalError(f"no answer within {self.patience:g} s ({error})") from None

    @contextmanager
    def waiting(self, seconds: float) -> Iterator[None]:
        usual, self.patience = self.patience, seconds
        try:
            yield
        finally:
            self.patience = usual


class PostgresSession(Session):
    def columns(self, query: Prepared, listed: Collection[int] = (), **parameters: object) -> list[Sequence[Any]]:
        # One row of binary arrays is read in less than half the time of as many rows.
        sql, constants = query.compiled(self.connection.dialect)
        names = [f"c{place}" for place in range(query.width)]
        arrays = f"SELECT {', '.join(f'array_agg({name})' for name in names)} FROM ({sql}) AS found({', '.join(names)})"
        given = constants | parameters | {"listed": self._as_list(listed)}
        row = self._driver.execute(arrays, given, binary=True).fetchone()
        return list(row) if row[0] else []

    def insert(self, table: Table, rows: Sequence[Sequence[object]]) -> None:
        statement = f"COPY {table.name} ({', '.join(table.columns.keys())}) FROM STDIN"
        with self._driver.cursor() as cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row(row)

    @contextmanager
    def keeping_alive(self, fence: int) -> Iterator[None]:
        self._driver.execute("SELECT pg_advisory_lock(%s::bigint)", [fence])
        try:
            yield
        finally:
            if not self.lost:
                self._driver.execute("SELECT pg_advisory_unlock_all()")

    def is_alive(self, fence: int) -> bool:
        return not self._driver.execute("SELECT pg_try_advisory_xact_lock_shared(%s::bigint)", [fence]).fetchone()[0]

    @contextmanager
    def unhurried(self, lock: Lock, seconds: float) -> Iterator[None]:
        with self._driver.waiting(seconds), self.transaction():
            self._driver.execute(f"SET LOCAL lock_timeout = {seconds * 1000:.0f}{_taking([lock])}", prepare=False)
            yield

    def durability(self) -> dict[str, str]:
        names = ("fsync", "full_page_writes", "synchronous_commit")
        with self._within_transaction():
            return {name: self.value(select(func.current_setting(name))) for name in names}

    def require_room(self) -> None:
        self._driver.execute(_SPILL, prepare=False)

    def end_stalled_writers(self, seconds: float) -> None:
        """Ends Truebid's own connections that hold a lock and have waited this long for their process."""
        if ended := self._driver.execute(_END_STALLED, [seconds]).fetchall():
            log.warning("Ended the transactions of a stalled process", extra={"connections": len(ended)})

    def _as_list(self, values: Collection[int] | Collection[bytes]) -> str:
        return "{" + ",".join(rf"\\x{each.hex()}" if isinstance(each, bytes) else str(each) for each in values) + "}"

    def _writing(self) -> AbstractContextManager[object]:
        return nullcontext()

    def _begin(self, locks: Sequence[Lock]) -> None:
        self._driver.execute(_BEGIN + _taking(locks), prepare=False)

    def _write_nothing(self) -> None:
        # A commit waits for the standbys only if its transaction has written to the log. A standby refuses this.
        self._driver.execute("SELECT pg_current_xact_id(), pg_logical_emit_message(true, 'truebid', '')")


class Postgres(Database):
    driver: ClassVar[Any] = psycopg
    writes_in_parallel = True

    def __init__(self, url: URL, waits: Waits = USUAL_WAITS) -> None:
        super().__init__(waits)
        url = url.set(drivername="postgresql+psycopg", query={**_CONNECTING, **url.query})
        self.engine = create_engine(url, pool_timeout=waits.seconds, **ENGINE_OPTIONS)
        # Shorter than our own patience, so that a taken lock costs no connection.
        self._lock_seconds = 0.8 * waits.seconds
        settings = _SETTINGS.format(lock=1000 * self._lock_seconds, idle=2000 * waits.seconds)
        event.listen(self.engine, "do_connect", lambda *_: self._connect())
        event.listen(self.engine, "connect", lambda connection, _: connection.execute(settings))
        event.listen(self.engine, "checkout", _check_if_idle)

    @contextmanager
    def session(self) -> Iterator[Session]:
        with super().session() as db:
            try:
                yield db
            except (exc.DBAPIError, psycopg.Error) as error:
                if isinstance(getattr(error, "orig", error), LockNotAvailable) and not db.lost:
                    assert isinstance(db, PostgresSession)
                    db.end_stalled_writers(0.75 * self._lock_seconds)
                raise

    def unfitness(self) -> str | None:
        with self._failing_as_away(), closing(self._connect()) as one, closing(self._connect()) as other:
            if _are_pooled(one, other):
                return (
                    "This is a pooler in transaction or statement mode, which would mix up Truebid's locks. "
                    "Connect to PostgreSQL itself, or set pool_mode = session."
                )
            if (encoding := _ask(one, "SHOW server_encoding")) not in ("UTF8", "SQL_ASCII"):
                return (
                    f"This database's encoding is {encoding}, which cannot hold every name. Make one with "
                    "`createdb --encoding=UTF8 --template=template0`, and restore any backup into it."
                )
        return None

    def _session_on(self, connection: Connection) -> Session:
        return PostgresSession(connection)

    def _connect(self) -> _Connection:
        arguments, options = self.engine.dialect.create_connect_args(self.engine.url)
        connection = _Connection.connect(*arguments, autocommit=True, **options)
        connection.patience = self.waits.seconds
        return connection


def _taking(locks: Sequence[Lock]) -> str:
    return "".join(f"; SELECT pg_advisory_xact_lock({_OUR_LOCKS + scope}, {number:d})" for scope, number in locks)


def _ask(connection: _Connection, question: str) -> Any:
    return connection.execute(question, prepare=False).fetchall()[0][0]


def _are_pooled(one: _Connection, other: _Connection) -> bool:
    """Return whether a pooler shares backends between these connections, or moves one between backends."""
    ours, theirs = set[int](), set[int]()
    for connection, backends in 2 * [(one, ours), (other, theirs)]:
        backends.update(_ask(connection, "SELECT pg_backend_pid()") for _ in range(3))
    return len(ours) > 1 or len(theirs) > 1 or ours == theirs


def _check_if_idle(connection: _Connection, record: Any, _: Any) -> None:
    """Test a connection that has been unused for a while, and have it replaced if it has died or frozen."""
    now = time.monotonic()
    last_used, record.info["last_used"] = record.info.get("last_used", now), now
    if now - last_used > 0.05:
        try:
            with connection.waiting(connection.patience / 5):
                connection.execute("")
        except psycopg.Error:
            raise exc.DisconnectionError from None
