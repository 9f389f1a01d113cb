"""What every use case works with: the settings, the database, and caches of what can never change."""

import json
from collections.abc import Callable
from threading import Condition
from typing import NamedTuple

from cachetools import LRUCache, cached

from truebid.domain.catalog import Catalog, stored_catalog
from truebid.domain.receipts import ReceiptIssuer
from truebid.limits import MEGABYTE
from truebid.settings import Settings
from truebid.store import auctions, results
from truebid.store.auctions import AuctionRow
from truebid.store.database import Waits
from truebid.store.opening import open_database
from truebid.store.results import Published

_CACHED_TEXT = 96 * MEGABYTE
_LEAST_WEIGHT = 20_000


class CachedTerms(NamedTuple):
    catalog: Catalog
    issuer: ReceiptIssuer
    weight: int


class Context:
    """The caches may open a session, so use them while holding none, or the pool could run dry."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = open_database(settings.database_url, Waits(settings.wait_seconds, settings.lease_seconds))
        self.stopping = False
        self.wake_worker: Callable[[], object] = lambda: None
        self._guard = Condition()
        self._terms: LRUCache[str, CachedTerms] = LRUCache(_CACHED_TEXT, lambda terms: terms.weight)
        self.cached_terms = cached(self._terms, _key, condition=self._guard)(self._load_terms)
        self.sale, self.sale_at_hand = self.cached_terms, self.terms_at_hand  # their names in release 0.1
        published: LRUCache[str, Published] = LRUCache(_CACHED_TEXT, _weight_of_published)
        self.published = cached(published, _key, condition=self._guard)(self._load_published)

    def catalog(self, auction: AuctionRow) -> Catalog:
        return self.cached_terms(auction).catalog

    def terms_at_hand(self, auction: AuctionRow) -> CachedTerms | None:
        """Never waits for the database."""
        with self._guard:
            return self._terms.get(_key(auction))

    def _load_terms(self, auction: AuctionRow) -> CachedTerms:
        with self.database.session() as db:
            document = auctions.terms_of(db, auction)
        catalog = stored_catalog(json.loads(document))
        return CachedTerms(catalog, ReceiptIssuer(auction.id, catalog), _LEAST_WEIGHT + len(document))

    def _load_published(self, auction: AuctionRow) -> Published:
        with self.database.session() as db:
            return results.load(db, auction)


def _key(auction: AuctionRow) -> str:
    return f"{auction.id} {auction.revision}"


def _weight_of_published(published: Published) -> int:
    return _LEAST_WEIGHT + 100 * (len(published.result["sold"]) + len(published.winners))
