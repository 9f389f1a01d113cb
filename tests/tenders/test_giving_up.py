"""A search that gives up, and the close that goes on from it."""

import json
import random
import subprocess
import sys
from dataclasses import replace

import pytest

import truebid
from tests.crowd import query
from tests.rig import Server, eventually
from tests.support import OPTIMAL_CASES, ROOT, faults_of, file_of, record_of, written
from tests.tenders.support import CASES, assert_as_expected, with_bids
from truebid.domain.awards import Effort, decide
from truebid.mechanism.markets import no_progress
from truebid.mechanism.optimal import allowance, searches
from truebid.mechanism.optimal.watch import GaveUp
from truebid.offline import ClearedFile
from truebid.refusals import Unsolved

SPLIT = CASES["split"]


def saved_at(file, stage):
    """What a search saves when it is stopped as this stage begins."""

    def stop(present, done, total):
        if present == stage:
            raise Unsolved("Stopped.")

    with pytest.raises(GaveUp, match="The best allocation is proved, but not all of its payments") as stopped:
        decide(file.catalog, file.asks, file.values, Effort(0), stop)
    return stopped.value.saved


def test_the_service_keeps_what_a_search_found_until_the_result_and_offers_no_fallback_for_volumes(database_url):
    def close(auction, options=""):
        attempts = (auction.get().get("clearing") or {}).get("attempts", 0)
        auction.call("POST", f"/close?wait=0{options}", expect=202)
        eventually(
            lambda: (now := auction.get()["clearing"])["attempts"] > attempts and now["failure"] and not now["stage"]
        )
        return auction.get()["clearing"]["failure"]

    def stored():
        return [json.loads(document) for (document,) in query(database_url, "SELECT document FROM saved_searches")]

    found = saved_at(file_of(SPLIT["auction"]), "Proving payments")
    with Server(database_url, solver_seconds=0) as server:
        auction = with_bids(server, SPLIT["auction"])
        failure = close(auction)
        assert "go on with the search" in failure and "fallback" not in failure and stored() != [found]
        query(database_url, f"UPDATE saved_searches SET document = '{json.dumps(found)}'")
        close(auction)
        assert stored() == [found]
        assert "only the rule optimal takes volumes" in close(auction, "&fallback=greedy")
    with Server(database_url) as auction.server:
        assert_as_expected(auction.record(), SPLIT["expect"])
    assert stored() == []


def tangled(seed, **terms):
    """Small bidders who win against many packages, so that the core takes several rounds."""
    chance, goods = random.Random(seed), list("ABCDEFGHIJ")
    bundles = [*([good] for good in goods), *(chance.sample(goods, 3) for _ in range(25))]
    values = [chance.randint(20, 29) if len(each) == 1 else chance.randint(50, 70) for each in bundles]
    bids = [{"bidder": f"b{n}", "bundle": each, "value": values[n]} for n, each in enumerate(bundles)]
    return {"title": "Tangle", "rule": "optimal", "goods": [{"name": good} for good in goods], "bids": bids} | terms


@pytest.mark.slow
@pytest.mark.parametrize("rules", [{}, {"caps": [{"at_most": 3}]}])
def test_closes_that_each_manage_two_rounds_of_the_core_reach_its_payments_together(monkeypatch, rules):
    auction = tangled(1, payments="core", award_rules=rules)
    file, expected, rounds = file_of(auction), record_of(auction), []
    search = searches.GeneralSearch if rules else searches.PlainSearch

    def with_losses(self, *arguments, real=search.with_losses, **options):
        rounds.append(stages)
        if rounds.count(stages) > 2:
            self._watch._deadline = 0
        return real(self, *arguments, **options)

    monkeypatch.setattr(search, "with_losses", with_losses)
    effort = Effort(0)
    for close in range(30):
        stages = [close]
        try:
            clearing = decide(file.catalog, file.asks, file.values, effort, no_progress)
            break
        except GaveUp as gave_up:
            effort = replace(effort, saved=json.loads(json.dumps(gave_up.saved)))
    record = written(ClearedFile(file, clearing))
    assert close > 0 and not faults_of(record)
    assert [each["payment"] for each in record["outcomes"]] == [each["payment"] for each in expected["outcomes"]]


def test_the_library_names_the_fallback_only_where_it_can_decide():
    with pytest.raises(Unsolved) as plain:
        truebid.clear(tangled(1), solver_seconds=0)
    with pytest.raises(Unsolved, match="fallback takes no volumes") as volumes:
        truebid.clear(SPLIT["auction"], solver_seconds=0, fallback="greedy")
    assert plain.value.remedy.option == "fallback" and not volumes.value.remedy


def released_verdict(record):
    command = [sys.executable, "-I", "-S", ROOT / "tests" / "stored" / "verifier-0.2.0", "-"]
    return subprocess.run(command, input=record.to_json(), capture_output=True).returncode


@pytest.mark.slow
def test_an_auction_that_uses_nothing_new_keeps_the_released_proof_where_that_is_quick_or_asked_for(monkeypatch):
    tender = truebid.clear(OPTIMAL_CASES["buy-package"]["auction"])
    assert (tender.format, released_verdict(tender)) == ("truebid-record/2", 0)

    monkeypatch.setattr(allowance, "_LPS_IN_ONE_SEARCH", 3)
    bids = [{"bidder": f"b{units}", "bundle": {"A": units}, "value": units} for units in range(4, 24, 2)]
    one_price = {"title": "One price", "rule": "optimal", "goods": [{"name": "A", "supply": 31}], "bids": bids}
    by_table = truebid.clear(one_price)
    assert (by_table.format, released_verdict(by_table), truebid.verify(by_table).ok) == ("truebid-record/3", 2, True)
    monkeypatch.setenv("TRUEBID_RELEASED_PROOFS", "true")
    by_splits = truebid.clear(one_price)
    assert (by_splits.format, released_verdict(by_splits)) == ("truebid-record/2", 0)
    assert by_splits.result.revenue == by_table.result.revenue == 30
