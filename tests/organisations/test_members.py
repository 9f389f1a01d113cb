"""Members, their roles and tokens, the history that names them, and the keeping period."""

import csv
import io
import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import openpyxl
import pytest

from tests.client import refusal
from tests.crowd import query
from tests.organisations.parties import Organisation, draft
from tests.support import ROOT
from truebid.service.accounts import members, tokens
from truebid.service.accounts.members import Colleague, MemberChanges
from truebid.service.context import Context
from truebid.service.health import prepare
from truebid.settings import Settings

DAY = 86_400 * 10**6


def test_a_member_is_added_changed_given_a_new_token_and_removed(firm):
    body = {"name": "Clerk", "role": "viewer", "email": "Clerk@Mill.example"}
    clerk, again = (firm.call("POST", "/members", body, key="once", expect=201).json() for _ in range(2))
    assert clerk == again and clerk["email"] == "clerk@mill.example"
    listed = firm.call("GET", "/members", by=clerk, expect=200)
    assert [(each["name"], each["role"]) for each in listed.json()["items"]] == [
        ("Owner", "owner"),
        ("Clerk", "viewer"),
    ]
    assert "tb_" not in listed.text

    path, terms = f"/members/{clerk['id']}", {"title": "T", "goods": [{"name": "A"}]}
    assert refusal(firm.call("POST", "/auctions", terms, by=clerk)) == (403, "forbidden")
    assert firm.call("PATCH", path, {"role": "manager"}, expect=200).json()["email"] == "clerk@mill.example"
    made = firm.call("POST", "/auctions", terms, by=clerk, expect=201).json()
    assert refusal(firm.call("PATCH", path, {"role": "owner"}, by=clerk)) == (403, "forbidden")

    renewed = firm.call("POST", f"{path}/token", expect=200).json()
    firm.call("GET", "/auctions", by=clerk, expect=401)
    assert firm.call("GET", "/members/me", by=renewed, expect=200).json()["id"] == clerk["id"]
    Organisation(firm.server).call("DELETE", path, expect=404)
    firm.call("DELETE", path, expect=204)
    firm.call("GET", "/auctions", by=renewed, expect=401)
    firm.call("GET", path, expect=404)
    firm.call("GET", f"/auctions/{made['id']}", expect=200)


@pytest.mark.parametrize(
    ("change", "status", "place"),
    [
        ({"name": " "}, 422, "name"),
        ({"role": "admin"}, 422, "role"),
        ({"email": "two@mill.example, three@mill.example"}, 422, "email"),
        ({"email": "TAKEN@mill.example"}, 409, "email"),
        ({"token": "mine"}, 422, "token"),
    ],
)
def test_a_bad_member_is_refused_at_its_place(any_firm, change, status, place):
    any_firm.add("First", "viewer", email="taken@mill.example")
    refused = any_firm.call("POST", "/members", {"name": "Second", "role": "viewer"} | change, expect=status)
    assert refused.json()["errors"][0]["place"] == place
    assert len(any_firm.call("GET", "/members").json()["items"]) == 2


def test_the_last_owner_cannot_go_even_when_two_remove_each_other_at_once(firm):
    first = firm.call("GET", "/members/me").json() | {"token": firm.token}
    assert refusal(firm.call("DELETE", f"/members/{first['id']}")) == (409, "last_owner")
    assert refusal(firm.call("PATCH", f"/members/{first['id']}", {"role": "manager"})) == (409, "last_owner")
    second = firm.add("Second", "owner")
    with ThreadPoolExecutor() as pool:
        pairs = ((first, second), (second, first))
        answers = pool.map(lambda pair: firm.call("DELETE", f"/members/{pair[1]['id']}", by=pair[0]), pairs)
        assert sorted(answer.status_code for answer in answers) == [204, 401]


def test_removing_a_member_ends_its_stream(any_firm):
    auction, viewer = any_firm.auction(), any_firm.add("Viewer", "viewer")
    headers = {"Authorization": f"Bearer {viewer['token']}", "Accept": "text/event-stream"}
    with any_firm.server.http.stream("GET", f"{auction.path}/events?wait=3600", headers=headers) as stream:
        any_firm.call("DELETE", f"/members/{viewer['id']}", expect=204)
        assert stream.read().startswith(b"retry")


def test_the_token_from_the_settings_ends_with_its_member_and_a_new_setting_makes_a_new_owner(database_url):
    def holder(context, token):
        with context.database.session() as db:
            return tokens.members_with(context, db, [tokens.hash_of(token)]).get(tokens.hash_of(token))

    context, later = (Context(Settings(database_url=database_url, auctioneer_token=each)) for each in ("old", "new"))
    with closing(context.database), closing(later.database):
        prepare(context)
        tokens.ready_tokens(context)
        founder, operator = holder(context, "old"), members.operator(context, "default")
        members.add(context, operator, Colleague(name="Second", role="owner"))
        members.change(context, operator, founder.id, MemberChanges(role="viewer"))
        assert holder(context, tokens.issue_auctioneer_token(context, "default")).role == "owner"
        assert holder(context, "old").role == "viewer"
        members.remove(context, operator, founder.id)
        tokens.ready_tokens(context)
        assert holder(context, "old") is None
        tokens.ready_tokens(later)
        assert holder(later, "new").role == "owner" and holder(later, "old") is holder(context, "old") is None


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_the_tokens_of_a_released_database_become_an_owners(release, database_url):
    folder, kind = ROOT / "tests" / "stored" / release, database_url.partition(":")[0]
    if kind == "sqlite":
        with closing(sqlite3.connect(database_url.removeprefix("sqlite:///"))) as connection:
            connection.executescript((folder / "sqlite.sql").read_text())
    else:
        query(database_url, (folder / "postgresql.sql").read_text())
    token_hash = tokens.hash_of(json.loads((folder / "answers.json").read_text())[kind]["token"])
    context = Context(Settings(database_url=database_url))
    with closing(context.database):
        prepare(context)
        with context.database.session() as db:
            owner = tokens.members_with(context, db, [token_hash])[token_hash]
        operator = members.operator(context, "keeper")
        members.add(context, operator, Colleague(name="Clerk", role="viewer"))
        assert [(each.id == owner.id, each.role) for each in members.listed(context, operator)] == [
            (True, "owner"),
            (False, "viewer"),
        ]
    assert query(database_url, "SELECT count(*) FROM auctioneer_tokens WHERE member IS NULL") == [(0,)]


def actors(auction):
    return [(event["type"], event.get("actor", {}).get("name")) for event in auction.everything("/events")]


def test_events_name_the_member_to_members_only_and_nobody_who_works_alone(firm):
    auction = firm.auction("x")
    assert actors(auction) == [("auction.opened", None), ("bidder.added", None)]
    manager = firm.add("=Clerk", "manager")
    firm.call("PATCH", f"/auctions/{auction.id}", {"closes_at": "2091-01-01T00:00:00Z"}, by=manager, expect=200)
    auction.swap("x")
    query(firm.server.database_url, f"UPDATE auctions SET closes_at = 1 WHERE id = '{auction.id}'")
    firm.call("POST", f"/auctions/{auction.id}/close?wait=300", by=manager, expect=200)
    firm.call("DELETE", f"/members/{manager['id']}", expect=204)
    assert actors(auction) == [
        ("auction.opened", "Owner"),
        ("bidder.added", "Owner"),
        ("auction.deadline_changed", "=Clerk"),
        ("bidder.token_swapped", None),
        ("auction.closing", None),
        ("auction.closed", None),
    ]
    seen = auction.call("GET", "/events", by="x", expect=200).text
    assert "Clerk" not in seen and "actor" not in seen

    text = auction.call("GET", "/events.csv", expect=200).content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["Member"] for row in rows] == ["Owner", "Owner", "'=Clerk", "", "", ""]
    assert (rows[1]["What happened"], rows[1]["Bidder"]) == ("x added", "x")
    sheet = openpyxl.load_workbook(io.BytesIO(auction.call("GET", "/events.xlsx", expect=200).content))["Events"]
    assert (sheet.max_row, sheet["D4"].value, sheet["D4"].data_type) == (7, "=Clerk", "s")


def test_work_in_a_child_process_names_its_member_too(any_firm):
    auction, manager = any_firm.auction(), any_firm.add("Clerk", "manager")
    names = {"names": [f"a firm with a long name, number {number}" for number in range(1000)]}
    any_firm.call("POST", f"/auctions/{auction.id}/bidders", names, by=manager, expect=201)
    assert actors(auction)[-1] == ("bidder.added", "Clerk")


def test_an_ended_auction_cannot_be_erased_until_the_keeping_period_is_over(firm):
    closed, cancelled, unopened = firm.auction(), firm.auction(), draft(firm.server, token=firm.token)
    closed.close()
    for auction in (cancelled, unopened):
        auction.call("POST", "/cancel", expect=200)
    manager = firm.add("Clerk", "manager")
    firm.call("PATCH", "/organisation", {"keep_days": 30}, by=manager, expect=403)
    firm.call("PATCH", "/organisation", {"keep_days": -1}, expect=422)
    assert firm.call("PATCH", "/organisation", {"keep_days": 30}).json() == {"name": firm.name, "keep_days": 30}
    unopened.call("DELETE", expect=204)

    def age_by(days):
        own = f"auction = (SELECT number FROM auctions WHERE id = '{closed.id}')"
        query(firm.server.database_url, f"UPDATE events SET at = at - {days * DAY} WHERE {own}")

    age_by(29)
    assert refusal(closed.call("DELETE")) == refusal(cancelled.call("DELETE")) == (409, "still_kept")
    age_by(1)
    closed.call("DELETE", expect=204)
    firm.call("PATCH", "/organisation", {"keep_days": 0}, expect=200)
    cancelled.call("DELETE", expect=204)


def test_the_command_line_manages_members(any_firm, truebid, monkeypatch):
    monkeypatch.setenv("TRUEBID_DATABASE_URL", any_firm.server.database_url)

    def member(*arguments):
        return truebid("member", *arguments, "--auctioneer", any_firm.name)

    clerk = {"token": member("add", "Clerk", "--role", "viewer", "--email", "clerk@mill.example").out.strip()}
    clerk_id = any_firm.call("GET", "/members/me", by=clerk, expect=200).json()["id"]
    assert member("change", clerk_id, "--role", "manager", "--email", "").code == 0
    owner, listed = member("list").out.splitlines()
    assert listed == f"{clerk_id}\tmanager\tClerk\t"
    renewed = {"token": member("token", clerk_id).out.strip()}
    any_firm.call("GET", "/members", by=clerk, expect=401)
    any_firm.call("GET", "/members", by=renewed, expect=200)
    assert "only owner" in member("remove", owner.split()[0]).err
    assert member("remove", clerk_id).code == 0
    any_firm.call("GET", "/members", by=renewed, expect=401)
    assert truebid("member", "list", "--auctioneer", "nobody").code == 2
