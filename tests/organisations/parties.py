"""An organisation of a test's own, and an auction that takes applications."""

import secrets
from contextlib import closing

from tests.client import Auction, call
from truebid.service.accounts.tokens import issue_auctioneer_token
from truebid.service.context import Context
from truebid.settings import Settings


class Organisation:
    """Members and settings would change what other tests see of the default auctioneer."""

    def __init__(self, server):
        context, self.name = Context(Settings(database_url=server.database_url)), f"firm {secrets.token_hex(4)}"
        with closing(context.database):
            self.server, self.token = server, issue_auctioneer_token(context, self.name)

    def call(self, method, path, body=None, *, by=None, **options):
        return call(self.server, method, f"/v1{path}", by["token"] if by else self.token, body, **options)

    def add(self, name, role, **more):
        return self.call("POST", "/members", {"name": name, "role": role, **more}, expect=201).json()

    def auction(self, *names, **terms):
        return Auction(self.server, *names, token=self.token, **terms)


def public(auction, method="GET", path="", body=None, token=None, **options):
    return call(auction.server, method, f"/v1/public/auctions/{auction.id}{path}", token, body, **options)


def apply(auction, name, **more):
    """Returns the application's path under its auction. The auction keeps the token under the name."""
    applied = public(auction, "POST", "/applications", {"name": name, **more}, expect=201).json()
    auction.tokens[name] = applied["token"]
    return f"/applications/{applied['id']}"


def upload(auction, name, data, **options):
    return auction.call("POST", "/documents", data, params={"name": name}, **options)


def draft(server, *names, **terms):
    return Auction(server, *names, opens_at="2091-01-01T00:00:00Z", **terms)
