"""What bidding is measured against: a FastAPI route that only validates the same body."""

from decimal import Decimal

from fastapi import FastAPI
from pydantic import BaseModel

app = FastAPI()


class Bid(BaseModel):
    bundle: dict[str, int]
    value: Decimal


@app.post("/v1/auctions/{auction_id}/bids", status_code=201)
async def place_bid(auction_id: str, bid: Bid) -> None:
    return None
