"""`truebid demo --sealed`."""

from pathlib import Path
from tempfile import TemporaryDirectory

from truebid.cli.terminal import show, table
from truebid.client import Client, KeyFile
from truebid.documents import Auction, Record
from truebid.domain.sealing.digests import short_form
from truebid.domain.strict_json import Document
from truebid.refusals import AuctionClosed

_KEYHOLDERS, _QUORUM = ("Notary", "Auditor", "Bidders' agent"), 2


def run_sealed_auction(auctioneer: Client, terms: Document, bids: dict[str, Document]) -> tuple[Record, str]:
    """Play every part, and return the record and the first bid's receipt."""
    with TemporaryDirectory(prefix="truebid-") as folder:
        show("1. Three keyholders each make keys on their own machine: truebid keyholder new")
        keyholders = [KeyFile.create(Path(folder, f"{number}.keys"), name) for number, name in enumerate(_KEYHOLDERS)]
        show(table(("Keyholder", "Fingerprint"), [(each.name, each.fingerprint) for each in keyholders]))

        show("", f"2. The auctioneer names them in the terms. Any {_QUORUM} of them can open: POST /v1/auctions")
        sealing = {"quorum": _QUORUM, "keyholders": [each.public() for each in keyholders]}
        auction = auctioneer.create_auction(terms | {"sealing": sealing})
        tokens = auctioneer.register_bidders(auction, [*bids, "The seller's friend"]).items
        *bidders, friend = map(auctioneer.with_token, tokens)

        show("", "3. Each bidder checks the fingerprints, seals its bid, and posts only the envelope: POST .../bids")
        known = [each.fingerprint for each in keyholders]
        placed = [
            each.place_bid(auction, bid, keyholders=known, quorum=_QUORUM)
            for each, bid in zip(bidders, bids.values(), strict=True)
        ]
        rows = [(name, str(bid.value), f"envelope {bid.digest:.16}") for name, bid in zip(bids, placed, strict=True)]
        show(table(("Bidder", ">It offers", "The server has"), rows))

        show("", "4. The auctioneer ends the bidding, which fixes the list of envelopes: POST .../close")
        show(f"The status is {auctioneer.end_bidding(auction).status}. Still nobody can read a bid.")

        show("", "5. Keyholders sign the list and give up their keys: truebid keyholder release")
        for each in keyholders[:_QUORUM]:
            _release(each, auctioneer.with_token(each.token(auction)), auction)

    show("", "6. Only now could the seller read the bids, and it is too late to use that")
    try:
        friend.place_bid(auction, bundle=["North berth"], value="1499.99")
    except AuctionClosed as refusal:
        show(f"Its friend's bid is refused: {refusal}", "Were it put in the database, the record would fail `list`.")

    show("", "7. The envelopes are opened, and each bidder reads its outcome: GET .../outcomes/me")
    auctioneer.wait_for_close(auction)
    explanations = (each.read_own_outcome(auction).explanation or "" for each in bidders)
    show(table(("", ""), zip(bids, explanations, strict=True)))
    return auctioneer.download_record(auction, proof=True), placed[0].receipt


def _release(keys: KeyFile, client: Client, auction: Auction) -> None:
    listed = client.read_envelopes(auction)
    needed = client.add_release(auction, **keys.release(auction, listed)).needed
    fingerprint = short_form(bytes.fromhex(listed.list_digest))
    show(f"{keys.name} signs the list of {len(listed.items)} envelopes, {fingerprint}. Still needed: {needed}.")
