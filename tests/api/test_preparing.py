"""The routes that prepare, correct and tidy an auction. tests/service has the use cases behind them in depth."""

from tests.client import GOODS, Auction, call, refusal


def draft_on(server, *names):
    document = call(server, "POST", "/v1/auctions?draft=true", body={"title": "Draft", "goods": GOODS}).json()
    return Auction(server, *names, document=document)


def test_a_draft_is_edited_and_takes_bids_only_once_it_is_open(server):
    draft = draft_on(server, "x")
    assert draft.document["status"] == "draft" and refusal(draft.bid("x", 5)) == (409, "not_open")
    terms = {"title": "Final", "goods": [{"name": "A", "description": "By the quay"}], "seller": "The port"}
    assert draft.call("PUT", body=terms, expect=200).json() == draft.get()
    assert (draft.get()["seller"], draft.get()["goods"][0]["description"]) == ("The port", "By the quay")
    for method, path in (("PUT", ""), ("POST", "/open"), ("POST", "/copy"), ("DELETE", "")):
        assert refusal(draft.call(method, path, by="x")) == (403, "forbidden")
    assert [draft.call("POST", "/open", expect=200).json()["status"] for _ in range(2)] == ["open", "open"]
    assert refusal(draft.call("PUT", body=terms)) == (409, "not_draft")
    draft.bid("x", 5, expect=201)


def test_an_import_makes_a_draft_and_another_corrects_its_bids(server):
    sheet = "Bidder,Bundle,Price\nx,A,5\ny,A,3\n"
    draft = Auction(server, document=call(server, "POST", "/v1/imports?draft=true", body=sheet, expect=201).json())
    assert draft.get()["status"] == "draft"
    assert draft.add(("y", 7, ["A"])).json()["errors"][0]["option"] == "replace"
    assert draft.add(("y", 7, ["A"]), params={"replace": "true"}, expect=201).json()["replaced"] == 1
    draft.call("POST", "/open", expect=200)
    assert draft.values() == [("x", "5.00"), ("y", "7.00")]


def test_a_copy_is_a_draft_whose_bidders_have_new_tokens(server):
    auction = Auction(server, "x", "y")
    first, again = (auction.call("POST", "/copy", key="copy once", expect=201) for _ in range(2))
    copy = first.json()
    assert first.text == again.text and first.headers["location"] == f"/v1/auctions/{copy['id']}"
    assert (copy["status"], copy["goods"]) == ("draft", auction.document["goods"])
    assert [bidder["name"] for bidder in copy["bidders"]] == ["x", "y"]
    call(server, "GET", first.headers["location"], copy["bidders"][0]["token"], expect=200)


def test_a_bidder_is_corrected_and_removed(server):
    auction = Auction(server, "Acme", "y")
    path = f"/bidders/{auction.ids['y']}"
    corrected = auction.call("PATCH", path, {"name": "ACME", "email": "y@example.org"}, expect=200).json()
    assert (corrected["name"], corrected["email"], len(corrected["warnings"])) == ("ACME", "y@example.org", 1)
    assert "email" not in auction.call("PATCH", path, {"email": None}, expect=200).json()
    for body in ({}, {"name": None}, {"name": 1}, {"email": ["a"]}, {"token": "mine"}, []):
        assert refusal(auction.call("PATCH", path, body)) == (422, "invalid_request")
    assert refusal(auction.call("PATCH", path, {"name": "Acme"})) == (409, "name_taken")
    assert refusal(auction.call("DELETE", path)) == (422, "invalid_request")
    auction.call("DELETE", path, params={"reason": "Registered twice"}, expect=204)
    assert refusal(auction.bid("y", 5)) == (403, "bidder_removed")
    assert [bidder["name"] for bidder in auction.everything("/bidders", limit=1)] == ["Acme"]


def test_only_an_auction_that_is_not_under_way_is_erased(server):
    auction = Auction(server, "x")
    assert refusal(auction.call("DELETE")) == (409, "not_closed")
    auction.close()
    auction.call("DELETE", expect=204)
    assert refusal(auction.call("GET")) == (404, "not_found")


def test_tokens_are_handed_out_again_only_for_the_same_token_and_key(server):
    auction = Auction(server)
    first, again = (auction.call("POST", "/bidders", {"names": ["x"]}, key="names", expect=201) for _ in range(2))
    assert first.text == again.text
    (bidder,) = first.json()["items"]
    old, path = bidder["token"], f"{auction.path}/bidders/me/token"
    first, again = (call(server, "POST", path, old, key="swap", expect=200) for _ in range(2))
    assert first.text == again.text and first.json()["token"] != old
    for token, key in ((old, None), (old, "other"), ("unknown", "swap"), (None, "swap")):
        assert refusal(call(server, "POST", path, token, key=key)) == (401, "unauthorized")
    first, again = (auction.call("POST", f"/bidders/{bidder['id']}/token", key="lost", expect=200) for _ in range(2))
    assert first.text == again.text and auction.get("/bidders")["items"][0]["token_replacements"] == 1
    assert refusal(call(server, "POST", path, old, key="swap")) == (401, "unauthorized")
