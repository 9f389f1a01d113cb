"""A bid reaches nobody but its bidder before the close."""

import re

from tests.client import call
from tests.organisations.parties import Organisation
from tests.routes import API, method_of, path_of

MARK = "8675309.42"


def test_a_marked_bid_reaches_no_other_party_no_log_and_no_metric(server):
    auction = Organisation(server).auction("marked", "rival", "spare", disclosure="full")
    handed_out = dict(auction.tokens)
    auction.bid("marked", MARK, key="key", expect=201)
    auction.bid("marked", MARK + "1", expect=422)
    auction.call("POST", f"/bids?value={MARK}", f'{{"value": {MARK}', by="marked", expect=422)
    call(server, "GET", f"/{MARK}/{handed_out['marked']}", expect=404)
    call(server, "GET", f"/v1/auctions/{MARK}", expect=404)
    call(server, "GET", f"/auctions/{handed_out['marked']}", expect=303)
    auction.bid("rival", 1, expect=201)

    seen = [auction.add(("marked", 1, ["A"])), auction.call("GET", "/bids/me", by="marked")]
    for route in (route for route in API if not re.search("close|cancel|me/token", route.path)):
        method, path = method_of(route), path_of(route, auction)
        body = None if method in ("GET", "DELETE") else {}
        seen += [call(server, method, path, token, body) for token in (auction.token, auction.tokens["rival"])]
    auction.close()
    texts = [*(f"{response.headers}{response.text}" for response in seen), server.http.get("/metrics").text, server.log]
    assert not [text for text in texts if MARK[:7] in text]
    assert not [token for token in (*handed_out.values(), auction.token) if token in texts[-1] + texts[-2]]
    assert auction.get("/outcomes")["items"][0]["value"] == MARK
