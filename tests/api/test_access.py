"""Every route and page, called by every party, against the table of access."""

import pytest

from tests.client import Auction, call
from tests.organisations.parties import Organisation, apply
from tests.routes import API, PAGES, method_of, name_of, path_of
from tests.sealing.parties import SealedAuction
from truebid.console.sessions import AUCTIONEER, BIDDER, BROWSER
from truebid.domain import access, lifecycle
from truebid.domain.access import MemberRole, Outsider, Permission
from truebid.refusals import Forbidden, NotClosed
from truebid.service.accounts.tokens import hash_of
from truebid.web.access import permission_of

GUARDED = [route for route in API + PAGES if permission_of(route) not in (None, Permission.PUBLIC)]
READS = [route for route in GUARDED if method_of(route) == "GET"]
WRITES = [route for route in GUARDED if method_of(route) != "GET"]
MARK = "8675309.42"


@pytest.fixture(scope="module")
def site(shared_server):
    return shared_server("sqlite")


@pytest.fixture(scope="module")
def firm(site):
    return Organisation(site)


@pytest.fixture(scope="module")
def members(firm):
    """A token for each role."""
    return {MemberRole.OWNER: firm.token} | {
        role: firm.add(role, role)["token"] for role in (MemberRole.MANAGER, MemberRole.VIEWER)
    }


def new_auction(site, members, kind=Auction, **terms):
    return kind(site, "x", "spare", token=members[MemberRole.OWNER], disclosure="full", **terms)


def send(auction, route, token):
    """As a program would call the API, or as a browser would that has the token in each of its cookies."""
    method, path = method_of(route), path_of(route, auction)
    if route in API:
        return call(auction.server, method, path, token, None if method in ("GET", "DELETE") else {})
    cookies = f"{BROWSER}=b" + (f"; {AUCTIONEER}={token}; {BIDDER}={token}" if token else "")
    fields = None if method == "GET" else {"csrf": hash_of("form b").hex(), "bidder": auction.ids["x"]}
    return auction.server.http.request(method, path, headers={"Cookie": cookies}, data=fields)


def status_of(response):
    """A page that sends its visitor off to sign in counts as 401."""
    return 401 if "signed_out" in response.headers.get("location", "") else response.status_code


def parties_of(auction, members):
    parties = members | {Outsider.BIDDER: auction.tokens["x"]}
    if isinstance(auction, SealedAuction):
        parties[Outsider.KEYHOLDER] = auction.keyholders[0].token(auction.id)
    return parties


def test_every_route_and_page_has_a_row(site):
    assert [name_of(route) for route in API + PAGES if permission_of(route) not in access.TABLE] == [], (
        "Ask for the caller as a parameter, or mark the route with `public` or `needs` of truebid.web.access."
    )
    served = site.http.get("/openapi.json").json()["paths"]
    found = {f"{method_of(route)} {route.path_format}" for route in API if route.include_in_schema}
    assert {f"{method.upper()} {path}" for path in served for method in served[path]} == found


def test_each_part_of_the_site_admits_only_those_whom_it_is_for():
    """The walks below take each route's row as right. This checks the rows against the routes' paths."""
    for route in API + PAGES:
        who, path = access.TABLE[permission_of(route)].who, route.path.removeprefix("/v1")
        if path.startswith("/bid/") or ("/me/" in f"{path}/" and path.startswith("/auctions")):
            assert who == {Outsider.BIDDER}, name_of(route)
        elif path.startswith(("/members", "/webhooks", "/organisation")):
            assert who <= (set(MemberRole) if method_of(route) == "GET" else {MemberRole.OWNER}), name_of(route)
        elif path.startswith(("/auctions", "/imports", "/new")):
            assert Outsider.ANYBODY not in who and (route in API or who <= set(MemberRole)), name_of(route)
            assert "/bidders" not in path or who <= set(MemberRole), name_of(route)


def test_the_table_lets_no_viewer_write_and_shows_no_bid_before_the_close():
    assert set(access.TABLE) == set(Permission)
    assert [name_of(route) for route in WRITES if access.allows(permission_of(route), MemberRole.VIEWER)] == []
    for role in MemberRole:
        with pytest.raises(Forbidden):
            access.require(Permission.BID, role)
        for state in set(lifecycle.Status) - {lifecycle.Status.CLOSED}:
            for permission in (Permission.READ_OUTCOMES, Permission.READ_RECORD):
                with pytest.raises(NotClosed):
                    access.require(permission, role, state)


def test_whoever_is_not_in_a_row_is_refused_and_changes_nothing(site, members):
    auction, other = new_auction(site, members, SealedAuction), Auction(site, "x")
    auction.bid("x", 1, expect=201)
    before = auction.get(), auction.get("/events"), auction.get("/bidders")
    for route in GUARDED:
        assert status_of(send(auction, route, None)) == 401, name_of(route)
        for token in (other.token, other.tokens["x"]) if "auction_id" in route.path else ():
            assert status_of(send(auction, route, token)) in ((404,) if route in API else (401, 404)), name_of(route)
        for party, token in parties_of(auction, members).items():
            if not access.allows(permission_of(route), party):
                refused = (403,) if route in API and party is not Outsider.KEYHOLDER else (401, 403)
                assert status_of(send(auction, route, token)) in refused, (name_of(route), party)
    assert (auction.get(), auction.get("/events"), auction.get("/bidders")) == before


def test_a_removed_member_and_an_applicant_who_waits_are_refused_everywhere(site, firm, members):
    auction, former = new_auction(site, members, admission="application"), firm.add("Former", "owner")
    firm.call("DELETE", f"/members/{former['id']}", expect=204)
    apply(auction, "applicant")
    for route in GUARDED:
        assert status_of(send(auction, route, former["token"])) == 401, name_of(route)
        assert status_of(send(auction, route, auction.tokens["applicant"])) == 403, name_of(route)


@pytest.mark.parametrize("state", ["open", "sealed", "cancelled", "closed"])
def test_whoever_is_in_a_row_reads_in_its_states_and_sees_no_other_bid_before_the_close(site, members, state):
    auction = new_auction(site, members, SealedAuction if state == "sealed" else Auction)
    auction.bid("x", 1, expect=201)
    auction.bid("spare", MARK, expect=201)
    auction.call("POST", {"open": "/open", "cancelled": "/cancel"}.get(state, "/close?wait=300"))
    assert auction.get()["status"] == state
    for route in READS:
        row = access.TABLE[permission_of(route)]
        for party, token in parties_of(auction, members).items():
            if party in row.who:
                response, case = send(auction, route, token), (name_of(route), party)
                if row.when and not lifecycle.allows(state, row.when):
                    assert response.status_code == 409, case
                assert status_of(response) not in (401, 403, 500), case
                assert state == "closed" or "675309" not in response.text.replace(",", ""), case


def test_the_most_junior_party_in_a_row_may_write(site, members):
    for route in WRITES:
        auction = new_auction(site, members)
        tokens = [
            token for party, token in parties_of(auction, members).items() if access.allows(permission_of(route), party)
        ]
        assert status_of(send(auction, route, tokens[-1])) not in (401, 403, 500), name_of(route)
