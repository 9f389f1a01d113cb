import io

import httpx
import openpyxl

import truebid
from tests.client import Auction, call, refusal
from tests.crowd import query
from tests.rig import TOKEN, Command, Server, eventually
from tests.scenarios.samples import HOURS, TENDER


def imported(server, file):
    return Auction(server, document=call(server, "POST", "/v1/imports", body=file, expect=201).json())


def test_the_server_gives_what_the_library_does_and_the_result_stays(shared_server):
    server = shared_server("postgresql")
    auction = imported(server, TENDER | {"disclosure": "full"})
    auction.register("watcher")
    assert refusal(auction.call("POST", "/scenarios", {"cap": 1})) == (409, "not_closed")
    record, events = auction.record(), auction.everything("/events")
    with truebid.Client(server.url, TOKEN, transport=httpx.HTTPTransport()) as client:
        asked = [*client.suggest_scenarios(auction), client.create_scenario(auction, {"without": ["Alder"]})]
        done = [client.wait_for_scenario(auction, each, timeout=100) for each in asked]
        wanted = truebid.compare(record, [each.changes for each in asked])
        assert [each.to_dict() for each in done] == [
            {"id": a.id} | b.to_dict() for a, b in zip(asked, wanted.items, strict=True)
        ]
        comparison = client.read_comparison(auction)
        assert (comparison.real, comparison.items) == (wanted.real, done)
        totals = openpyxl.load_workbook(io.BytesIO(client.download_comparison(auction)))["What if"]
        assert [row[1] for row in list(totals.values)[1:4]] == [150, 114, 45]
        assert auction.call("POST", "/scenarios", {"without": ["Alder"]}, expect=200).json()["id"] == asked[1].id
        client.remove_scenario(auction, asked[0])
    assert refusal(auction.call("GET", f"/scenarios/{asked[0].id}")) == (404, "not_found")
    assert refusal(auction.call("GET", "/scenarios", by="watcher"))[0] == 403
    assert refusal(auction.call("POST", "/scenarios", {"without": ["Nobody"]})) == (422, "invalid_request")
    assert (auction.get("/record"), auction.everything("/events")) == (record, events)
    auction.call("DELETE", expect=204)
    assert not query(server.database_url, f"SELECT 1 FROM scenarios WHERE number = {int(asked[1].id, 16)}")


def test_scenarios_are_limited_wait_for_a_worker_and_outlive_one_that_died(new_database):
    with Server(url := new_database("sqlite"), "--no-worker") as server:
        auction = imported(server, HOURS)
        with Command(url, "worker"):
            auction.close()
        ids = [
            auction.call("POST", "/scenarios", {"supplies": {"Hours": n}}, expect=202).json()["id"]
            for n in range(1, 21)
        ]
        assert refusal(auction.call("POST", "/scenarios", {"rule": "optimal"})) == (413, "too_large")
        assert {each["status"] for each in auction.get("/scenarios")["items"]} == {"queued"}
        for other in ids[2:]:
            auction.call("DELETE", f"/scenarios/{other}", expect=204)
        for scenario, deaths in zip(ids, (1, 3), strict=False):
            query(url, f"UPDATE scenarios SET attempts = {deaths}, leased_until = 1 WHERE number = {int(scenario, 16)}")
        with Command(url, "worker"):
            eventually(lambda: [each["status"] for each in auction.get("/scenarios")["items"]] == ["done", "failed"])
