"""An auction that uses nothing new stays as release 0.1 had it, whatever is added to the terms."""

import json
import subprocess
import sys

import pytest

from tests.client import Auction, call
from tests.support import CASES, ROOT
from truebid.domain import catalog, terms
from truebid.domain.lifecycle import ALLOWED, Action, Hidden, Status, require
from truebid.domain.strict_json import compact
from truebid.mechanism.clearing import clear
from truebid.mechanism.markets import Bundles, GoodsMarket, ints
from truebid.refusals import Invalid, Refusal

STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize("case", ["reserve", "rule-reference-price", "network-vertex-disjoint"])
def test_the_released_verifier_accepts_todays_record(server, case, tmp_path):
    auction = Auction(server, document=call(server, "POST", "/v1/imports", body=CASES[case]["auction"]).json())
    (path := tmp_path / "record.json").write_text(json.dumps(auction.record()))
    done = subprocess.run([sys.executable, "-I", "-B", STORED / "verifier-0.1.0", path], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_new_term_with_a_default_changes_no_document_and_no_fingerprint(monkeypatch):
    class Terms(terms.Terms):
        later: str = "default"

    monkeypatch.setattr(catalog, "Terms", Terms)
    document = {"title": 'Zoë "Z"', "goods": [{"name": "A"}]}
    assert compact(catalog.catalog_of(document).terms.written()) == (  # what release 0.1 took the fingerprint of
        '{"title":"Zoë \\"Z\\"","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,'
        '"max_quantity":null,"closes_at":null,"disclosure":"summary",'
        '"goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null}],"network":null}'
    )
    assert catalog.catalog_of(document | {"later": "set"}).fixed_terms["later"] == "set"


def test_terms_are_served_as_they_were_stored():
    stored = {"goods": [{"name": "A"}], "title": "Not in today's normal form"}
    assert catalog.stored_catalog(stored).fixed_terms == stored


def test_every_state_allows_or_refuses_every_action_and_only_an_open_auction_takes_bids():
    assert ALLOWED.keys() == {*Status, *Hidden}
    for state, actions in ALLOWED.items():
        assert (Action.BID in actions, Action.READ_RESULT in actions) == (state == "open", state == "closed")
        for action in set(Action) - actions.keys():
            with pytest.raises(Refusal):
                require(state, action)


def test_a_rules_name_means_the_rule_and_no_other_name_is_taken():
    def winners(rule):  # by share of the supply the second wins, and by units or by number of goods the first
        bids = Bundles.of([({0: 1}, 10), ({0: 1, 1: 1}, 12)])
        return clear(GoodsMarket(rule, ints([1, 100]), ints([0, 0]), ints([0, 0]), bids)).won.tolist()

    assert [winners(name) for name in ("greedy-1", "greedy-2")] == [[False, True], [True, False]]
    for rule in ("auto", "greedy-4"):
        with pytest.raises(Invalid, match="rule"):
            winners(rule)
