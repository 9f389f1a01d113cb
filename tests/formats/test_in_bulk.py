import hashlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from truebid.domain.catalog import catalog_of
from truebid.domain.in_bulk import BulkIssuer

NAMES = ["b", "B", 'a"\\', "10", "9", "é", "\U0001f600", "\uffee", "a"]
BUNDLES = st.dictionaries(st.sampled_from(NAMES), st.integers(1, 3), min_size=1)


@pytest.mark.slow
@settings(max_examples=20)
@given(st.lists(st.tuples(BUNDLES, st.integers(0, 10**15))), st.sampled_from([0, 2, 9]))
def test_receipts_issued_together_are_those_that_the_record_specifies(bids, decimals):
    catalog = catalog_of({"title": "T", "decimals": decimals, "goods": [{"name": n, "supply": 3} for n in NAMES]})
    documents = [{"bundle": bundle, "value": catalog.money(ticks)} for bundle, ticks in bids]
    checked = list(map(catalog.check, documents))
    seals = BulkIssuer("id", catalog).seal([bid.ask for bid in checked], [bid.value for bid in checked], 0)
    for document, bid_id, salt, receipt in zip(documents, *seals, strict=True):
        bid = document | {"id": bid_id.hex(), "placed_at": "1970-01-01T00:00:00Z"}
        text = json.dumps(
            ["id", catalog.fixed_terms, bid, salt.hex()], sort_keys=True, separators=(",", ":"), ensure_ascii=False
        )
        assert (len(bid_id), len(salt), receipt) == (12, 16, hashlib.sha256(text.encode()).digest())
