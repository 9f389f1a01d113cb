"""Keeps a small database of each kind, and records, as this version stores them: python -m tests.stored.make NAME

Run it once for each release that changes a stored format. Never change a folder that it has made.
"""

import json
import re
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.client import Auction, call
from tests.crowd import query
from tests.rig import Postgres, Server
from tests.support import CASES, run_truebid
from tests.tenders.support import SAMPLES
from truebid.service.accounts.tokens import hash_of


def plain_token(url, table, token, plain):
    """Exchanges a token for one that nobody could take for a secret."""
    written = "x'{}'" if url.startswith("sqlite") else r"'\x{}'"
    old, new = (written.format(hash_of(each).hex()) for each in (token, plain))
    query(url, f"UPDATE {table} SET token_hash = {new} WHERE token_hash = {old}")
    return plain


def fill(url, folder):
    token = run_truebid("token", "keeper", env={"TRUEBID_DATABASE_URL": url}).stdout.strip()
    token = plain_token(url, "auctioneer_tokens", token, "test-keeper")
    with Server(url) as server:
        closed, running, cancelled = (Auction(server, "x", "y", token=token, disclosure="full") for _ in range(3))
        for auction in (closed, running, cancelled):
            auction.swap("x")
            auction.tokens["x"] = plain_token(url, "bidders", auction.tokens["x"], f"test-x-{auction.id[:4]}")
            auction.bid("x", 5, key="first", expect=201)
            auction.bid("x", 7, {"A": 1, "C": 2}, expect=201)
            auction.bid("y", 6, expect=201)
            auction.call("DELETE", "/bids/me", by="y", expect=204)
            auction.call("POST", f"/bidders/{auction.ids['y']}/token", expect=200)
            auction.add(("i", 2, ["A"]), expect=201)
        cancelled.call("POST", "/cancel", expect=200)
        made = call(server, "POST", "/v1/imports", token, CASES["network-detour"]["auction"], expect=201).json()
        network = Auction(server, token=token, document=made)
        for name, auction in (("goods", closed), ("network", network)):
            auction.close()
            (folder / f"record-{name}.json").write_bytes(auction.call("GET", "/record").content)
        reads = [("/v1/auctions", token), (f"{running.path}/bidders", token)]
        reads += [(f"{each.path}/{path}", token) for each in (closed, network) for path in ("record", "outcomes")]
        reads += [(f"{each.path}/bids/me", each.tokens["x"]) for each in (running, cancelled)]
        reads += [(f"{closed.path}/outcomes/me", closed.tokens["x"])]
        requests = [
            {"path": path, "token": by, "answer": call(server, "GET", path, by, expect=200).json()}
            for path, by in reads
        ]
    return {"token": token, "requests": requests}


def fill_with_later_features(url, folder):
    """Under an auctioneer of its own. Returns the requests to keep."""
    token = run_truebid("token", "later", env={"TRUEBID_DATABASE_URL": url}).stdout.strip()
    token = plain_token(url, "auctioneer_tokens", token, "test-later")
    lots = [{"name": name, "reserve": "100", "description": "A lot"} for name in "AB"]
    with Server(url) as server:
        tender = Auction(server, "x", "gone", token=token, goods=lots, direction="buy", seller="The town")
        offers = [{"bundle": [name], "value": value, "group": "either"} for name, value in (("A", 70), ("B", 60))]
        tender.call("POST", "/bids", {"offers": offers}, by="x", key="first", expect=201)
        tender.bid("gone", 5, expect=201)
        tender.call("DELETE", f"/bidders/{tender.ids['gone']}?reason=Insolvent", expect=204)
        tender.add(("i", 80, ["B"]), expect=201)
        greedy = Auction(server, token=token)
        greedy.add(("a", 5, ["A", "B"]), ("b", 3, ["A"]), ("c", 3, ["B"]), expect=201)
        draft = Auction(server, "x", token=token, opens_at="2091-01-01T00:00:00Z", description="Two\nlines")
        for name, auction in (("tender", tender), ("greedy", greedy)):
            auction.close()
            (folder / f"proved-{name}.json").write_bytes(auction.call("GET", "/record?proof=true", expect=200).content)
        paths = [f"{each.path}/{path}" for each in (tender, greedy) for path in ("record?proof=true", "outcomes")]
        paths += [draft.path, f"{draft.path}/bidders", f"{tender.path}/events", f"{greedy.path}/certificate"]
        return [{"path": path, "token": token, "answer": call(server, "GET", path, token).json()} for path in paths]


def fill_with_tenders(url, folder):
    """Add auctions with volumes, award rules and each way of paying. Returns the requests to keep."""
    token = run_truebid("token", "tenders", env={"TRUEBID_DATABASE_URL": url}).stdout.strip()
    token = plain_token(url, "auctioneer_tokens", token, "test-tenders")
    paths = []
    with Server(url) as server:
        for name, file in SAMPLES.items():
            made = call(server, "POST", "/v1/imports", token, file, expect=201).json()
            (auction := Auction(server, token=token, document=made)).close()
            (folder / f"record-{name}.json").write_bytes(auction.call("GET", "/record", expect=200).content)
            paths += [f"{auction.path}/{path}" for path in ("record", "bidders")]
            if name == "freight":
                tagged = next(each for each in auction.everything("/bidders") if each.get("tags"))
                notice = auction.call("GET", f"/bidders/{tagged['id']}/notice", expect=200)
                (folder / "notice.json").write_bytes(notice.content)
        return [{"path": path, "token": token, "answer": call(server, "GET", path, token).json()} for path in paths]


def main(name):
    (folder := Path(__file__).with_name(name)).mkdir()
    with tempfile.TemporaryDirectory() as scratch, Postgres() as postgres:
        url = postgres.new_database()
        answers = {}
        for kind, each in (("sqlite", f"sqlite:///{scratch}/db"), ("postgresql", url)):
            answers[kind] = fill(each, folder)
            answers[kind]["requests"] += fill_with_later_features(each, folder) + fill_with_tenders(each, folder)
            query(each, "DELETE FROM signing_keys")  # no private key belongs in a repository, and a start makes another
        with closing(sqlite3.connect(f"{scratch}/db")) as connection:
            (folder / "sqlite.sql").write_text("\n".join(connection.iterdump()) + "\n")
        dump = subprocess.check_output([postgres.bin / "pg_dump", "--inserts", "--no-owner", url], text=True)
        (folder / "postgresql.sql").write_text(re.sub(r"(?m)^(--.*|\\.*)?\n", "", dump))
    (folder / "answers.json").write_text(json.dumps(answers, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main(sys.argv[1])
