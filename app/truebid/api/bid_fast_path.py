"""A short cut to the one route that thousands call at once.

FastAPI's routing and dependencies would take as long as all the rest of placing a bid. So a well-formed request goes
straight to the same functions, and anything unusual takes the ordinary way.
"""

import re

from fastapi import FastAPI
from starlette.requests import Request
from starlette.types import Receive, Scope, Send

from truebid.api import bids
from truebid.api.callers import LONGEST_KEY, identify, its_bidder
from truebid.api.responses import failed, refused
from truebid.refusals import Refusal

_PATH = re.compile("/v1/auctions/([0-9a-f]{24})/bids")


class BidFastPath:
    def __init__(self, app: FastAPI) -> None:
        self._app = app
        self._route = next(route for route in bids.router.routes if getattr(route, "endpoint", None) is bids.place_bid)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "POST" or scope["query_string"] or not (match := _PATH.fullmatch(scope["path"])):
            return await self._app(scope, receive, send)
        request = Request(scope, receive)
        key = request.headers.get("idempotency-key")
        if key is not None and not 1 <= len(key) <= LONGEST_KEY:
            return await self._app(scope, receive, send)
        scope.update(app=self._app, route=self._route, path_params={"auction_id": match[1]})
        try:
            response = await bids.place_bid(request, await its_bidder(request, await identify(request), match[1]), key)
        except Refusal as refusal:
            response = refused(refusal)
        except Exception:
            await failed()(scope, receive, send)
            raise
        return await response(scope, receive, send)
