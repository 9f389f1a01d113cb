from concurrent.futures import ThreadPoolExecutor

from tests.client import Auction, call, refusal


def test_names_are_registered_all_or_none(server):
    auction = Auction(server, "Zoë")
    taken = auction.call("POST", "/bidders", {"names": ["new", "Zoe\u0308"]})
    assert refusal(taken) == (409, "name_taken") and "names[1]" in taken.json()["detail"]
    assert refusal(auction.call("POST", "/bidders", {"names": ["a", "b", "a"]})) == (422, "duplicate_bidder")
    assert refusal(auction.call("POST", "/bidders", {"names": ["a", " "]})) == (422, "invalid_request")
    assert [bidder["name"] for bidder in auction.everything("/bidders")] == ["Zoë"]


def test_thousands_register_at_once_and_are_listed_in_order(server):
    names = [f"firm {n}" for n in range(5000)]
    auction = Auction(server, *names)
    assert [bidder["name"] for bidder in auction.everything("/bidders", limit=1000)] == names
    auction.bid(names[-1], 1, expect=201)


def test_of_simultaneous_registrations_of_a_name_one_succeeds(server):
    auction = Auction(server)
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda n: auction.call("POST", "/bidders", {"names": [f"own {n}", "same"]}), range(8))
    assert sorted(answer.status_code for answer in answers) == [201] + [409] * 7
    assert len(auction.everything("/bidders")) == 2


def test_a_bid_is_read_back_only_by_the_swapped_token_that_placed_it(server):
    auction, sealed = Auction(server, "x"), {"id", "placed_at", "receipt", "note"}
    auction.bid("x", 5, expect=201)
    assert auction.get("/bids/me", by="x").keys() == sealed
    handed_out = auction.tokens["x"]
    auction.swap("x")
    assert refusal(call(server, "GET", f"{auction.path}/bids/me", handed_out)) == (401, "unauthorized")
    assert auction.get("/bids/me", by="x").keys() == sealed
    placed = auction.bid("x", 5, expect=201).json()
    assert auction.get("/bids/me", by="x") == placed

    # The auctioneer takes the bidder's place, and even swaps the token, but learns nothing.
    auction.tokens["x"] = auction.call("POST", f"/bidders/{auction.ids['x']}/token", expect=200).json()["token"]
    assert auction.get("/bids/me", by="x").keys() == sealed
    auction.swap("x")
    assert auction.get("/bids/me", by="x").keys() == sealed
    auction.close()
    assert auction.get("/bids/me", by="x") == placed


def test_the_record_counts_the_tokens_replaced_while_the_auction_was_open(server):
    auction = Auction(server, "x", "y")
    auction.bid("x", 5, expect=201)
    for name in "xxy":
        auction.call("POST", f"/bidders/{auction.ids[name]}/token", expect=200)
    assert refusal(auction.bid("x", 6)) == (401, "unauthorized")
    record = auction.record()
    assert (record["outcomes"][0]["token_replacements"], record["result"]["token_replacements"]) == (2, 3)
    auction.tokens["x"] = auction.call("POST", f"/bidders/{auction.ids['x']}/token", expect=200).json()["token"]
    assert auction.get("/outcomes/me", by="x")["won"] and auction.record() == record


def test_another_auctions_bidder_is_not_found(server):
    auction, other = Auction(server, "x"), Auction(server, "x")
    for bidder_id in (other.ids["x"], "f" * 24, "%00"):
        assert refusal(auction.call("POST", f"/bidders/{bidder_id}/token")) == (404, "not_found")
