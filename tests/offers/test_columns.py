"""Large auctions are read and written as columns. That must give the same bytes as one outcome at a time."""

import asyncio
import json
import random

import pytest

from tests.support import faults_of
from truebid.domain.record import Record
from truebid.formats.export import csv_chunks
from truebid.formats.parsed import ReadOptions
from truebid.service import health
from truebid.service.accounts import authentication, tokens
from truebid.service.auctions import auctions
from truebid.service.bidding import bidders
from truebid.service.bidding.bids import BidWriter
from truebid.service.clearing import clearing, results
from truebid.service.context import Context
from truebid.service.imports import imports
from truebid.settings import Settings
from truebid.store import bids as stored_bids

ODD = ["=1+1", " @x", 'say "so"', "a,b", "back\\slash", "Zoë \U0001f6a2", "\u00a0-1", "semi; colon"]


@pytest.mark.parametrize(("kind", "decimals", "currency"), [("sqlite", 3, 'k",r'), ("postgresql", 0, None)])
def test_the_record_and_the_csv_are_those_of_the_ordinary_way(new_database, monkeypatch, kind, decimals, currency):
    monkeypatch.setattr(stored_bids, "_SCAN", 7)
    context, draw = Context(Settings(database_url=new_database(kind), certificate_seconds=0)), random.Random(1)
    health.prepare(context)
    authenticator, writer = authentication.Authenticator(context), BidWriter(context)
    owner = asyncio.run(authenticator.identify(tokens.issue_auctioneer_token(context, "owner")))
    names = [*ODD, *(f"g{number}" for number in range(70))]
    goods = [{"name": name, "supply": draw.choice([3, 40]), "reserve": draw.choice([0, 1])} for name in names]
    terms = {"title": "T", "decimals": decimals, "currency": currency, "goods": goods}
    created = auctions.create(context, owner, json.dumps(terms).encode(), None)

    def auction():
        return authentication.owned_auction(context, owner, created["id"])

    def bid():
        bundle = {name: draw.randint(1, 3) for name in draw.sample(names, draw.choice([1, 1, 2, 3, 70]))}
        return {"bundle": bundle, "value": 210 + draw.choice([0, draw.randint(0, 10**7)])}

    registered = bidders.register_names(context, auction(), ODD)["items"]
    imported = json.dumps({"bids": [bid() | {"bidder": f"b{number}"} for number in range(600)]}).encode()
    imports.import_bids(context, owner, auction(), imports.Upload(imported, ReadOptions(), False, None))
    standing = {}

    async def revise():
        for item in draw.choices(registered, k=40):
            bidder = await authenticator.identify(item["token"])
            if draw.random() < 0.3 and standing.pop(item["name"], None):
                await writer.withdraw(bidder, None)
            else:
                standing.pop(item["name"], None)
                standing[item["name"]] = (await writer.place(bidder, json.dumps(bid()).encode(), None)).document

    asyncio.run(revise())
    asyncio.run(auctions.close(context, auction(), 0))
    clearing.clear_auction(context, auction().number)
    closed = auction()
    catalog, published = context.catalog(closed), context.published(closed)
    outcomes = list(results.recorded_outcomes(context, closed))
    assert [each["receipt"] for each in outcomes[600:]] == [placed["receipt"] for placed in standing.values()]

    head = (auctions.describe(context, closed), published.result, published.certificate)
    explained = results.outcomes(context, closed, None, 0, 1000).items
    ordinary = {
        "record": Record(*head, published.names_salt, outcomes).chunks(),
        "record without names": Record(*head, None, [each | {"bidder": None} for each in outcomes]).chunks(),
        "csv": csv_chunks(catalog, Record(*head, None, explained)),
    }
    for download, chunks in ordinary.items():
        assert b"".join(results.download(context, closed, download)) == b"".join(chunks), download
    assert not faults_of(json.loads(b"".join(results.download(context, closed, "record"))))
    context.database.close()
