"""What the queries need of a database: sessions, transactions, locks, bulk inserts and a clock."""

import logging
import time
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from enum import IntEnum
from typing import Any, ClassVar, NamedTuple

from sqlalchemy import Connection, Engine, Executable, Table, exc, select

from truebid.refusals import Unavailable
from truebid.store.queries import Clock, Prepared

log = logging.getLogger(__name__)

ENGINE_OPTIONS = {
    "isolation_level": "AUTOCOMMIT",  # transactions are begun by hand, to take their locks in the right order
    "hide_parameters": True,
    "pool_reset_on_return": None,
    "pool_size": 8,
    "max_overflow": 16,
    "pool_timeout": 10,
}


class Scope(IntEnum):
    SETUP = 1
    AUCTION = 2
    ANSWER = 3
    STAGING = 4
    CLEARING = 5


class Lock(NamedTuple):
    scope: Scope
    number: int = 0


class DatabaseAway(Unavailable):
    """`cause` is for the operator, not for a client."""

    cause = ""


class Session(ABC):
    """One connection. Outside `transaction`, each statement sees all that was committed before it."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._driver: Any = connection.connection.driver_connection

    def rows(self, statement: Executable, **parameters: object) -> list[Any]:
        """The driver's own tuples, which are much quicker to make than SQLAlchemy's. A flag may be 0 or 1."""
        with self.connection.execute(statement, parameters) as result:
            return list(result.cursor.fetchall())

    def execute(self, query: Prepared, listed: Collection[int] | Collection[bytes] = (), **parameters: object) -> Any:
        """Returns the driver's cursor."""
        sql, constants = query.compiled(self.connection.dialect)
        return self._driver.execute(sql, constants | parameters | {"listed": self._as_list(listed)})

    @property
    def lost(self) -> bool:
        return self.connection.invalidated or getattr(self._driver, "closed", False)

    def value(self, statement: Executable, **parameters: object) -> Any:
        return self.connection.scalar(statement, parameters)

    def run(self, statement: Executable, **parameters: object) -> None:
        self.connection.execute(statement, parameters)

    def now(self) -> int:
        return int(self.value(select(Clock())))

    @contextmanager
    def transaction(self, *locks: Lock) -> Iterator[None]:
        """Holds these locks throughout, and reads what their last holder wrote. It is on disk once the block ends."""
        with self._writing():
            try:
                self._begin(sorted(set(locks)))
                yield
                self._driver.commit()
            except BaseException:
                if not self.lost:
                    self._driver.rollback()
                raise

    @abstractmethod
    def insert(self, table: Table, rows: Sequence[Sequence[object]]) -> None:
        """Each row has every column, in the table's order."""

    @abstractmethod
    def claiming(self, lock: Lock) -> AbstractContextManager[bool]:
        """Tries once for a lock that spans transactions and dies with its holder."""

    @abstractmethod
    def durability(self) -> dict[str, str]:
        """The settings of this connection that decide whether a commit survives a power cut."""

    @abstractmethod
    def _as_list(self, values: Collection[int] | Collection[bytes]) -> str: ...

    @abstractmethod
    def _writing(self) -> AbstractContextManager[object]: ...

    @abstractmethod
    def _begin(self, locks: Sequence[Lock]) -> None: ...


class Database(ABC):
    driver: ClassVar[Any]
    writes_in_parallel: ClassVar[bool]
    engine: Engine

    @abstractmethod
    def _session_on(self, connection: Connection) -> Session: ...

    @contextmanager
    def session(self) -> Iterator[Session]:
        """A failure of the database or its disk becomes `DatabaseAway`."""
        try:
            with self.engine.connect() as connection:
                session = self._session_on(connection)
                try:
                    yield session
                finally:
                    if session.lost:
                        connection.invalidate()
        except (exc.DBAPIError, exc.TimeoutError, self.driver.Error, OSError) as error:
            origin = getattr(error, "orig", error)
            if isinstance(origin, self.driver.IntegrityError | self.driver.ProgrammingError | self.driver.DataError):
                raise
            away = DatabaseAway("The database cannot be reached or written just now. Send the same request again.")
            away.cause = str(origin).partition("\n")[0]  # later lines may quote a row
            log.warning("The database failed", extra={"cause": away.cause})
            raise away from None

    @contextmanager
    def claim(self, lock: Lock, seconds: float = 0) -> Iterator[Session | None]:
        """A session that holds the lock, or None if it stays taken. Should the lock be lost, the session fails."""
        deadline = time.monotonic() + seconds
        while True:
            with self.session() as db, db.claiming(lock) as held:
                if held or time.monotonic() >= deadline:
                    yield db if held else None
                    return
            time.sleep(0.02)

    def close(self) -> None:
        self.engine.dispose()
