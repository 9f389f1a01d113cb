"""Sealed envelopes, which hide bids from the auctioneer until keyholders release their keys. See docs/sealing.md.

- `envelopes` seals and opens a bid, with `hpke` for the locks and `shamir` for the shares.
- `keys` has a keyholder's keys, its fingerprint, its token and its release.
- `placed` is an envelope as it is sent and stored, and `opening` turns it into a bid.
- `digests` names the hashes that bind an envelope to its auction, its bidder and the list.
"""
