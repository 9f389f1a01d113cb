"""What the queries need of a database: sessions, transactions, locks, claims, bulk inserts and a clock."""

import logging
import secrets
import time
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from threading import Event, Thread
from typing import Any, ClassVar, NamedTuple

from sqlalchemy import Connection, Engine, Executable, Table, exc, select

from truebid import deadlines
from truebid.refusals import Unavailable
from truebid.store import claims
from truebid.store.locks import Claim as Claim
from truebid.store.locks import Lock as Lock
from truebid.store.locks import Scope as Scope
from truebid.store.queries import Clock, Prepared

log = logging.getLogger(__name__)

ENGINE_OPTIONS = {
    "isolation_level": "AUTOCOMMIT",  # transactions are begun by hand, to take their locks in the right order
    "hide_parameters": True,
    "pool_reset_on_return": None,
    "pool_size": 8,
    "max_overflow": 16,
}


class Waits(NamedTuple):
    seconds: float = 10
    """For one statement, lock or connection."""
    lease_seconds: float = 30
    """For a claim whose holder has fallen silent."""


USUAL_WAITS = Waits()
_NOW = select(Clock())


class ClaimLost(Unavailable):
    pass


class DatabaseAway(Unavailable):
    """The database cannot be reached or written. `cause` is for the operator, not for a client."""

    cause = ""


class Session(ABC):
    """One connection. Outside `transaction`, each statement sees all that was committed before it."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._driver: Any = connection.connection.driver_connection
        self.claim: Claim | None = None
        self._in_transaction = False

    def rows(self, statement: Executable, **parameters: object) -> list[Any]:
        """Run a query, and return the driver's own tuples, which are quick to make. A flag may be 0 or 1."""
        with self.connection.execute(statement, parameters) as result:
            return list(result.cursor.fetchall())

    def execute(self, query: Prepared, listed: Collection[int] | Collection[bytes] = (), **parameters: object) -> Any:
        """Run a prepared query, and return the driver's cursor."""
        sql, constants = query.compiled(self.connection.dialect)
        return self._driver.execute(sql, constants | parameters | {"listed": self._as_list(listed)})

    def columns(self, query: Prepared, listed: Collection[int] = (), **parameters: object) -> list[Sequence[Any]]:
        """Run a prepared query, and return its columns, with the rows in any order. No rows give no columns."""
        return list(zip(*self.execute(query, listed, **parameters).fetchall(), strict=True))

    @property
    def lost(self) -> bool:
        return self.connection.invalidated or getattr(self._driver, "closed", False)

    def is_away(self, error: Exception) -> bool:
        """Whether the error is a failure of the database, which `Database.session` makes a `DatabaseAway`."""
        return self.lost or _is_failure(error, self.connection.dialect.loaded_dbapi)

    def value(self, statement: Executable, **parameters: object) -> Any:
        return self.connection.scalar(statement, parameters)

    def run(self, statement: Executable, **parameters: object) -> None:
        """Run a statement that writes. Outside a transaction it gets one of its own."""
        with self._within_transaction():
            self.connection.execute(statement, parameters)

    def now(self) -> int:
        return int(self.value(_NOW))

    @contextmanager
    def transaction(self, *locks: Lock) -> Iterator[None]:
        """Holds these locks throughout, and reads what their last holder wrote. It is on disk once the block ends.

        In a claimed session it raises `ClaimLost` unless the claim is still this one's, as it then stays to the end.
        """
        claim = self.claim
        with self._writing():
            deadlines.require_unmissed()
            try:
                self._begin(sorted({*locks, claim.lock} if claim else set(locks)))
                self._in_transaction = True
                if claim and not ((lease := claims.lease_of(self, claim.lock)) and lease.fence == claim.fence):
                    raise ClaimLost("This work stalled, and another has taken its place. Send the request again.")
                yield
                self._driver.commit()
            except BaseException:
                if not self.lost:
                    self._driver.rollback()
                raise
            finally:
                self._in_transaction = False
        if claim:  # work in many transactions may take as long as they keep coming
            deadlines.note_progress()

    def confirm(self) -> None:
        """Makes all that this session has read as durable as a write, by the end of the transaction if in one.

        Call it before repeating an answer. After a crash, a commit can be visible that no standby has received.
        """
        with self._within_transaction():
            self._write_nothing()

    def is_free(self, lock: Lock) -> bool:
        """Return whether a claim can be taken: its last holder has let go, has died, or has failed to renew it."""
        lease = claims.lease_of(self, lock)
        return not lease or not self.is_alive(lease.fence) or lease.expires_at < lease.clock

    def _within_transaction(self) -> AbstractContextManager[None]:
        return nullcontext() if self._in_transaction else self.transaction()

    @abstractmethod
    def insert(self, table: Table, rows: Sequence[Sequence[object]]) -> None:
        """Insert rows, each of which has every column, in the table's order."""

    @abstractmethod
    def keeping_alive(self, fence: int) -> AbstractContextManager[object]:
        """Holds a lock that dies with this session, so that nobody need wait for the lease of a killed process."""

    @abstractmethod
    def is_alive(self, fence: int) -> bool: ...

    @abstractmethod
    def unhurried(self, lock: Lock, seconds: float) -> AbstractContextManager[None]:
        """A transaction in which each wait may take this long."""

    @abstractmethod
    def durability(self) -> dict[str, str]:
        """The settings of this connection that decide whether a commit survives a power cut."""

    @abstractmethod
    def require_room(self) -> None:
        """Fails if the disk is full, which a small write may not show."""

    @abstractmethod
    def _as_list(self, values: Collection[int] | Collection[bytes]) -> str: ...

    @abstractmethod
    def _writing(self) -> AbstractContextManager[object]: ...

    @abstractmethod
    def _begin(self, locks: Sequence[Lock]) -> None: ...

    @abstractmethod
    def _write_nothing(self) -> None:
        """Changes no row, but gives the commit something to sync."""


class Database(ABC):
    """A pool of sessions on one database. No wait for it takes much longer than `waits.seconds`."""

    driver: ClassVar[Any]
    writes_in_parallel: ClassVar[bool]
    engine: Engine

    def __init__(self, waits: Waits) -> None:
        self.waits = waits
        self._sound_until = 0.0

    @abstractmethod
    def _session_on(self, connection: Connection) -> Session: ...

    @abstractmethod
    def unfitness(self) -> str | None:
        """Return why the promises could not be kept on this database, or None if they can."""

    @contextmanager
    def session(self) -> Iterator[Session]:
        """Yield a session. A failure of the database or its disk is raised as `DatabaseAway`."""
        with self._failing_as_away(), self.engine.connect() as connection:
            session = self._session_on(connection)
            try:
                yield session
            finally:
                if session.lost:
                    connection.invalidate()

    @contextmanager
    def claim(self, lock: Lock, seconds: float = 0) -> Iterator[Session | None]:
        """Yield a session that holds the claim, or None if it stays taken for these seconds.

        The claim is renewed while this process runs. Should it be lost, the session can write nothing more.
        """
        give_up_at, claim = time.monotonic() + seconds, Claim(lock, secrets.randbits(63))
        while True:
            with self.session() as db:
                if db.is_free(lock):
                    with db.keeping_alive(claim.fence):
                        with db.transaction(lock):
                            if taken := db.is_free(lock):
                                claims.take(db, lock, claim.fence, self.waits.lease_seconds)
                        if taken:
                            db.claim = claim
                            with self._renewing(claim):
                                yield db
                            return
            if time.monotonic() >= give_up_at:
                yield None
                return
            deadlines.require_unmissed()
            time.sleep(0.02)

    def require_writable(self) -> None:
        """Raises `DatabaseAway` unless a commit succeeds. While nothing fails, it tries one only once a second."""
        with self.session() as db:
            db.now()
            if time.monotonic() > self._sound_until:
                # Under a lock, or each try would leave a connection waiting for a standby that is away.
                with db.transaction(Lock(Scope.PROBE)):
                    db.require_room()
                    db.confirm()
                self._sound_until = time.monotonic() + 1

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _failing_as_away(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if not _is_failure(error, self.driver):
                raise
            self._sound_until = 0
            away = DatabaseAway("The database cannot be reached or written just now. Send the same request again.")
            away.cause = str(getattr(error, "orig", error)).partition("\n")[0]  # later lines may quote a row
            log.warning("The database failed", extra={"cause": away.cause})
            raise away from None

    @contextmanager
    def _renewing(self, claim: Claim) -> Iterator[None]:
        done, seconds = Event(), self.waits.lease_seconds

        def renew() -> None:
            while not done.wait(seconds / 4):
                with suppress(Unavailable), self.session() as db:
                    claims.renew(db, claim.lock, claim.fence, seconds)

        Thread(target=renew, daemon=True).start()
        try:
            yield
        finally:
            done.set()


def _is_failure(error: Exception, driver: Any) -> bool:
    """Return whether the database or its disk failed, as opposed to a mistake in a query."""
    origin = getattr(error, "orig", error)
    if isinstance(origin, driver.IntegrityError | driver.ProgrammingError | driver.DataError):
        return False
    return isinstance(error, exc.DBAPIError | exc.TimeoutError | driver.Error | OSError)
