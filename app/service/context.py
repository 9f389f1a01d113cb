"""What every use case works with: the settings, the database, and caches of what can never change."""

import json
from collections.abc import Callable
from threading import Condition
from typing import NamedTuple

from cachetools import LRUCache, cached

from app.formats.catalog import Catalog, catalog_of
from app.formats.receipts import Sealer
from app.limits import MEGABYTE
from app.settings import Settings
from app.store import auctions, results
from app.store.auctions import Auction
from app.store.opening import open_database
from app.store.results import Published

_CACHED_TEXT = 96 * MEGABYTE
_LEAST_WEIGHT = 20_000


class Sale(NamedTuple):
    catalog: Catalog
    sealer: Sealer
    weight: int


class Context:
    """`sale` and `published` may open a session, so call them while holding none, or the pool could run dry."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = open_database(settings.database_url)
        self.stopping = False
        self.wake_worker: Callable[[], object] = lambda: None
        self._guard = Condition()
        self._sales: LRUCache[str, Sale] = LRUCache(_CACHED_TEXT, lambda sale: sale.weight)
        self.sale = cached(self._sales, _by_id, condition=self._guard)(self._load_sale)
        published: LRUCache[str, Published] = LRUCache(_CACHED_TEXT, _weight_of_published)
        self.published = cached(published, _by_id, condition=self._guard)(self._load_published)

    def sale_at_hand(self, auction: Auction) -> Sale | None:
        """Never waits for the database."""
        with self._guard:
            return self._sales.get(auction.id)

    def _load_sale(self, auction: Auction) -> Sale:
        with self.database.session() as db:
            document = auctions.terms_of(db, auction)
        catalog = catalog_of(json.loads(document))
        return Sale(catalog, Sealer(auction.id, catalog), _LEAST_WEIGHT + len(document))

    def _load_published(self, auction: Auction) -> Published:
        with self.database.session() as db:
            return results.load(db, auction)


def _by_id(auction: Auction) -> str:
    return auction.id


def _weight_of_published(published: Published) -> int:
    return _LEAST_WEIGHT + 100 * (len(published.result["sold"]) + len(published.winners))
