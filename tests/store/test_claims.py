from contextlib import closing

import pytest
from sqlalchemy import insert

from tests.crowd import query
from tests.rig import eventually
from truebid.store import claims
from truebid.store.database import ClaimLost, Lock, Scope, Waits
from truebid.store.opening import migrate, open_database
from truebid.store.schema import auctioneers

LOCK = Lock(Scope.STAGING, 1)


@pytest.fixture
def database(database_url):
    with closing(open_database(database_url, Waits(lease_seconds=1))) as database:
        migrate(database)
        yield database


def test_a_claim_is_renewed_while_it_is_held_and_free_once_it_is_let_go(database, database_url):
    with database.claim(LOCK) as first:
        taken_until = claims.lease_of(first, LOCK).expires_at
        eventually(lambda: (lease := claims.lease_of(first, LOCK)).expires_at - 500_000 > lease.clock > taken_until)
        with database.claim(LOCK) as second, database.claim(LOCK._replace(number=2)) as other:
            assert other and not second
    with database.claim(LOCK) as second:
        assert second


def test_nothing_is_written_under_a_claim_that_another_has_taken(database, database_url, monkeypatch):
    monkeypatch.setattr(claims, "renew", lambda *_: None)
    with database.claim(LOCK) as stalled, database.claim(LOCK, seconds=30) as successor:
        with pytest.raises(ClaimLost), stalled.transaction():
            stalled.insert(auctioneers, [(7, "in a transaction")])
        with pytest.raises(ClaimLost):
            stalled.run(insert(auctioneers).values(name="outside one"))
        successor.run(insert(auctioneers).values(name="successor"))
    assert query(database_url, "SELECT name FROM auctioneers") == [("successor",)]


def test_only_claims_that_expired_long_ago_are_forgotten(database, database_url):
    for number in (1, 2):
        with database.claim(LOCK._replace(number=number)):
            pass
    query(database_url, "UPDATE claims SET expires_at = 0 WHERE number = 1")
    with database.session() as db:
        claims.forget_expired(db)
    assert query(database_url, "SELECT number FROM claims") == [(2,)]
