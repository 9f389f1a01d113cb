"""Which terms each released format of the record has. People hold verifiers for those, so the lists never change."""

from truebid.domain.strict_json import Document

FIRST_TERMS: dict[str, frozenset[str]] = {
    "Good": frozenset(("name", "supply", "reserve", "reference_price")),
    "Node": frozenset(("name", "capacity")),
    "Link": frozenset(("name", "source", "target", "capacity")),
    "Network": frozenset(("directed", "reserve", "nodes", "links")),
    "Terms": frozenset(
        {"title", "currency", "decimals", "rule", "max_bundle_size", "max_quantity", "closes_at", "disclosure"}
        | {"goods", "network"}
    ),
}
"""The fields of each model in `truebid-record/1`."""

SECOND_TERMS = FIRST_TERMS | {
    "Good": FIRST_TERMS["Good"] | {"description", "choice"},
    "Terms": FIRST_TERMS["Terms"] | {"description", "seller", "contact", "direction", "max_offers"},
}
SECOND_OFFERS_IN_BID, SECOND_OFFERS = 1_000, 20_000
"""The most offers that `truebid-record/2` has in a bid, and in all."""


def has_only_first_terms(terms: Document) -> bool:
    """Whether `truebid-record/1` has a place for each of these terms."""
    return _has_only(FIRST_TERMS, terms)


def has_only_second_terms(terms: Document) -> bool:
    """Whether `truebid-record/2` has a place for each of these terms."""
    return _has_only(SECOND_TERMS, terms) and terms.get("max_offers", 0) <= SECOND_OFFERS_IN_BID


def _has_only(known: dict[str, frozenset[str]], terms: Document) -> bool:
    network = terms.get("network") or {}
    parts = {"Terms": [terms], "Good": terms.get("goods"), "Network": [network]}
    parts |= {"Node": network.get("nodes"), "Link": network.get("links")}
    return all(part.keys() <= known[kind] for kind, some in parts.items() for part in some or ())
