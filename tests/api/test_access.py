"""Every route and page, called by every party, against the table of access."""

import pytest

from tests.client import Auction, call
from tests.organisations.parties import Organisation
from tests.routes import API, PAGES, method_of, name_of, path_of
from truebid.console.sessions import AUCTIONEER, BIDDER, BROWSER
from truebid.domain import access, lifecycle
from truebid.domain.access import Outsider, Permission, Role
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
def members(site):
    """A token for each role, of an organisation that no other test uses."""
    firm = Organisation(site)
    return {Role.OWNER: firm.token} | {role: firm.add(role, role)["token"] for role in (Role.MANAGER, Role.VIEWER)}


def new_auction(site, members, **terms):
    return Auction(site, "x", "spare", token=members[Role.OWNER], disclosure="full", **terms)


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
    return members | {Outsider.BIDDER: auction.tokens["x"]}


def test_every_route_and_page_has_a_row(site):
    assert [name_of(route) for route in API + PAGES if permission_of(route) not in access.TABLE] == [], (
        "Ask for the caller as a parameter, or mark the route with `public` or `needs` of truebid.web.access."
    )
    served = site.http.get("/openapi.json").json()["paths"]
    found = {f"{method_of(route)} {route.path_format}" for route in API if route.include_in_schema}
    assert {f"{method.upper()} {path}" for path in served for method in served[path]} == found


def test_the_table_lets_no_viewer_write_and_shows_no_bid_before_the_close():
    assert set(access.TABLE) == set(Permission)
    assert [name_of(route) for route in WRITES if access.allows(permission_of(route), Role.VIEWER)] == []
    for role in Role:
        with pytest.raises(Forbidden):
            access.require(Permission.BID, role)
        for state in set(lifecycle.Status) - {lifecycle.Status.CLOSED}:
            for permission in (Permission.READ_OUTCOMES, Permission.READ_RECORD):
                with pytest.raises(NotClosed):
                    access.require(permission, role, state)


def test_whoever_is_not_in_a_row_is_refused_and_changes_nothing(site, members):
    auction, other = new_auction(site, members), Auction(site, "x")
    auction.bid("x", 1, expect=201)
    before = auction.get(), auction.get("/events"), auction.get("/bidders")
    for route in GUARDED:
        assert status_of(send(auction, route, None)) == 401, name_of(route)
        for token in (other.token, other.tokens["x"]) if "auction_id" in route.path else ():
            assert status_of(send(auction, route, token)) in ((404,) if route in API else (401, 404)), name_of(route)
        for party, token in parties_of(auction, members).items():
            if not access.allows(permission_of(route), party):
                refused = (403,) if route in API else (401, 403)
                assert status_of(send(auction, route, token)) in refused, (name_of(route), party)
    assert (auction.get(), auction.get("/events"), auction.get("/bidders")) == before


@pytest.mark.parametrize("state", ["open", "cancelled", "closed"])
def test_whoever_is_in_a_row_reads_in_its_states_and_sees_no_other_bid_before_the_close(site, members, state):
    auction = new_auction(site, members)
    auction.bid("x", 1, expect=201)
    auction.bid("spare", MARK, expect=201)
    auction.call("POST", {"open": "/open", "cancelled": "/cancel", "closed": "/close?wait=300"}[state], expect=200)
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
