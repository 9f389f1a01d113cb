"""An auction with keyholders, as tests and benchmarks need one. Its bidders seal by the specification, in one place."""

import json
import os
from base64 import b64encode
from hashlib import sha256

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey

from tests.client import Auction, call
from truebid.domain.sealing.envelopes import Locks


def hashed(*items):
    return sha256(json.dumps(items, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()).digest()


def digest_of(auction_id, items):
    return hashed("truebid-envelopes/1", auction_id, [[each["holder"], each["digest"]] for each in items])


class Keyholder:
    def __init__(self, name):
        self.key, self.signing_key = X25519PrivateKey.generate(), Ed25519PrivateKey.generate()
        public = (each.public_key().public_bytes_raw().hex() for each in (self.key, self.signing_key))
        self.term = dict(zip(("name", "key", "signing_key"), (name, *public), strict=True))

    def token(self, auction_id):
        return "tbk_" + self.signing_key.sign(hashed("truebid-keyholder-token/1", auction_id)).hex()

    def release(self, digest, statement=None):
        signed = {"signature": digest} | ({"terms_signature": statement} if statement else {})
        signatures = {name: self.signing_key.sign(each).hex() for name, each in signed.items()}
        return {"private_key": self.key.private_bytes_raw().hex(), **signatures}


def sealing_by(keyholders, quorum):
    return {"quorum": quorum, "keyholders": [each.term for each in keyholders]}


class SealedAuction(Auction):
    def __init__(self, server, *names, quorum=2, keyholders=None, **terms):
        self.keyholders = keyholders or [Keyholder(name) for name in ("Notary", "Auditor", "Agent")]
        self.locks = Locks([bytes.fromhex(each.term["key"]) for each in self.keyholders], quorum)
        super().__init__(server, *names, sealing=sealing_by(self.keyholders, quorum), **terms)

    def holder(self, name):
        return hashed("truebid-holder/1", self.tokens[name]).hex()

    @property
    def terms(self):
        return {term: each for term, each in self.document.items() if term not in ("id", "status", "closes_at")}

    def context(self, name):
        return hashed("truebid-envelope/1", self.id, self.terms, self.holder(name))

    def seal(self, name, bid):
        text = bid if isinstance(bid, bytes) else json.dumps(bid).encode()
        return self.locks.seal(self.context(name), os.urandom(32), text)

    def post(self, name, envelope, expect=201, **options):
        return self.call("POST", "/bids", {"envelope": b64encode(envelope).decode()}, by=name, expect=expect, **options)

    def bid(self, name, value, bundle=("A",), **options):
        return self.post(name, self.seal(name, {"bundle": bundle, "value": str(value)}), **options)

    def end_bidding(self):
        assert self.call("POST", "/close", expect=202).json()["status"] == "sealed"

    def release(self, number, expect=201, signs_terms=True):
        """The keyholder reads the list and releases, with its own token."""
        keyholder = self.keyholders[number - 1]
        token = keyholder.token(self.id)
        listed = call(self.server, "GET", f"{self.path}/envelopes", token, expect=200).json()
        digest, terms = digest_of(self.id, listed["items"]), hashed("truebid-terms/1", self.id, self.terms)
        statement = hashed("truebid-release/1", terms.hex(), digest.hex(), listed["receipts_digest"])
        release = keyholder.release(digest, statement if signs_terms else None)
        return call(self.server, "POST", f"{self.path}/releases", token, release, expect=expect)

    def close(self):
        """Ends the bidding, has the last keyholders release as far as they are needed, and waits for the result."""
        self.call("POST", "/close?wait=0")
        while (state := self.get("/keyholders"))["needed"]:
            self.release(max(each["number"] for each in state["items"] if not each["released_at"]))
        return super().close()
