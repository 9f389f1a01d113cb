"""The scenarios that an auctioneer most likely wants to see."""

from collections.abc import Iterable, Iterator

from truebid.domain.award_summary import summarise
from truebid.domain.awards import is_provable
from truebid.domain.catalog import Catalog, GoodsCatalog, OffersCatalog
from truebid.domain.strict_json import Document
from truebid.limits import MAX_SCENARIOS
from truebid.mechanism.rules import Rule
from truebid.refusals import Refusal
from truebid.scenarios.changes import Changes, changed_catalog


def suggested(catalog: Catalog, outcomes: Iterable[Document], bids: int) -> list[Changes]:
    """Drop each award rule that binds, to show what it cost. After a greedy rule, try the other ways to choose."""
    candidates = _candidates(catalog, outcomes, bids)
    return [changes for changes in candidates if _is_possible(catalog, changes)][:MAX_SCENARIOS]


def _candidates(catalog: Catalog, outcomes: Iterable[Document], bids: int) -> Iterator[Changes]:
    if isinstance(catalog, OffersCatalog):
        rules = summarise(catalog, outcomes).rules if catalog.terms.award_rules else []
        yield from (Changes(without_rule=rule.key) for rule in rules if rule.binds)
    elif isinstance(catalog, GoodsCatalog):
        if not catalog.terms.traits.has_reference_prices and any(good.supply > 1 for good in catalog.goods):
            yield Changes(rule=Rule.REFERENCE_PRICE)
        if is_provable(catalog, bids):
            yield Changes(rule=Rule.OPTIMAL)


def _is_possible(catalog: Catalog, changes: Changes) -> bool:
    """For example, a tender with no ceilings cannot do without `cover`."""
    try:
        changed_catalog(catalog, changes)
    except Refusal:
        return False
    return True
