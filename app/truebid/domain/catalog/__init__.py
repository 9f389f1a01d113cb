"""A catalog holds an auction's terms, and validates, packs and describes its bids.

A bid's *ask* is its bundle, or its ends and demand, packed as little-endian 32-bit integers. Asks are stored, so the
packing must not change. `offers` packs a bid that lists several offers.
"""

from truebid.domain.catalog.base import Bid, Catalog, Resource
from truebid.domain.catalog.goods import GoodsCatalog
from truebid.domain.catalog.network import NetworkCatalog
from truebid.domain.catalog.optimal import OffersCatalog
from truebid.domain.strict_json import Document
from truebid.domain.terms import Terms, validated

__all__ = [
    "Bid",
    "Catalog",
    "GoodsCatalog",
    "NetworkCatalog",
    "OffersCatalog",
    "Resource",
    "catalog_of",
    "stored_catalog",
]


def catalog_of(document: object) -> Catalog:
    """Validate terms, and return the catalog for them."""
    terms = validated(Terms, document)
    if terms.network:
        return NetworkCatalog(terms, terms.network)
    return (OffersCatalog if terms.traits.takes_offers else GoodsCatalog)(terms, terms.goods or [])


def stored_catalog(document: Document) -> Catalog:
    """Return the catalog of stored terms. It hashes and serves them as stored, without normalising them again."""
    catalog = catalog_of(document)
    catalog.fixed_terms = document
    return catalog
