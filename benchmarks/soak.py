"""Bids through repeated kills, on each database, and counts what became of them: python -m benchmarks.soak"""

import random
import sys
from contextlib import redirect_stdout
from io import StringIO
from tempfile import TemporaryDirectory

from benchmarks.bidding import BIDDERS
from tests.client import Auction
from tests.crowd import Crowd
from tests.rig import Postgres, Server

KILLS, BIDS_BETWEEN_KILLS = 30, 2000


def soak(name: str, url: str, *databases: Postgres) -> bool:
    """Two replicas take the bids. Each kill -9 hits one of them or the database, which then starts again."""
    chance = random.Random(1)
    with Server(url) as one, Server(url, "--no-worker") as two:
        with Crowd(Auction(one, *BIDDERS), [one, two], threads=16) as crowd:
            for _ in range(KILLS):
                crowd.wait_for(BIDS_BETWEEN_KILLS)
                victim = chance.choice([one, two, *databases])
                victim.kill()
                victim.start()
        with redirect_stdout(StringIO()):
            counts = crowd.audit()
    figures = {"kills": KILLS, "acknowledged": len(crowd.acknowledged), "sent again": crowd.retries} | counts
    print(f"{name}: " + ", ".join(f"{count:,} {what}" for what, count in figures.items()), flush=True)
    return not any(counts.values())


if __name__ == "__main__":
    with TemporaryDirectory(prefix="truebid-") as folder, Postgres() as postgres:
        kept = [soak("SQLite", f"sqlite:///{folder}/truebid.db"), soak("PostgreSQL", postgres.new_database(), postgres)]
    sys.exit(not all(kept))
