"""Gives each request an id, a log line and a count. Routes appear as templates, since a real URL may hold anything."""

import math
import random
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from threading import Lock

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from truebid.logs import Journal, request_id
from truebid.refusals import Unavailable
from truebid.service.accounts.authentication import ID
from truebid.service.context import Context
from truebid.service.health import census

_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_ROUTINE = {"/healthz", "/readyz", "/metrics", "other"}
_GIVEN_ID = re.compile(rb"(?!tb_)[A-Za-z0-9._-]{1,64}")
_CACHE_CONTROL = b"cache-control"
_BUCKETS = (0.005, 0.02, 0.1, 0.5, 2, 10, 60)


class Metrics(Collector):
    def __init__(self, context: Context) -> None:
        self._context = context
        self.registry = CollectorRegistry(auto_describe=False)
        labels = ("method", "route", "status")
        requests = Counter("truebid_requests", "Requests answered.", labels, registry=self.registry)
        seconds = Histogram(
            "truebid_request_seconds", "Time to answer.", labels[:2], registry=self.registry, buckets=_BUCKETS
        )
        self.series = cache(lambda *values: (requests.labels(*values), seconds.labels(*values[:2])))
        ProcessCollector(registry=self.registry)
        self.registry.register(self)
        self._writing, self._written_at, self._text = Lock(), -math.inf, b""

    def text_since(self, moment: float) -> bytes:
        """Return the metrics of this monotonic time or later, so that all who waited together share one text."""
        with self._writing:
            if self._written_at < moment:
                began = time.monotonic()
                self._text, self._written_at = generate_latest(self.registry), began
            return self._text

    def collect(self) -> Iterator[Metric]:
        counts = None
        with suppress(Unavailable):
            counts = census(self._context)
        yield GaugeMetricFamily("truebid_database_up", "Whether the database answers.", value=counts is not None)
        if counts:
            auctions = GaugeMetricFamily("truebid_auctions", "Auctions in the database.", labels=["status"])
            for status, count in counts.auctions.items():
                auctions.add_metric([status], count)
            yield auctions
            failing = counts.failing_clearings
            yield GaugeMetricFamily("truebid_failing_clearings", "Closing auctions with a failed attempt.", failing)
            longest = counts.longest_closing
            yield GaugeMetricFamily("truebid_closing_seconds", "The longest that an auction has been closing.", longest)


class Observed:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics, self._journal = app, metrics, Journal("Request")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        given = next((text for name, text in scope["headers"] if name == b"x-request-id"), b"")
        this_id = given if _GIVEN_ID.fullmatch(given) else b"%016x" % random.getrandbits(64)
        request_id.set(this_id.decode())
        started, status = time.perf_counter(), 500
        added = [(b"x-request-id", this_id), (b"x-content-type-options", b"nosniff")]

        async def send_observed(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                if _CACHE_CONTROL not in dict(message["headers"]):
                    added.append((_CACHE_CONTROL, b"no-cache" if scope["path"].startswith("/static") else b"no-store"))
                message["headers"] = [*message["headers"], *added]
            await send(message)

        try:
            await self._app(scope, receive, send_observed)
        finally:
            self._note(scope, status, time.perf_counter() - started)

    def _note(self, scope: Scope, status: int, seconds: float) -> None:
        method = scope["method"] if scope["method"] in _METHODS else "other"
        route = getattr(scope.get("route"), "path", "other") if "path" not in scope.get("path_params", ()) else "other"
        counter, histogram = self._metrics.series(method, route, status)
        counter.inc()
        histogram.observe(seconds)
        if status >= 400 or route not in _ROUTINE:
            fields = {
                "request_id": request_id.get(),
                "method": method,
                "route": route,
                "status": status,
                "ms": round(seconds * 1000, 1),
            }
            if ID.fullmatch(auction := scope.get("path_params", {}).get("auction_id", "")):
                fields["auction"] = auction
            self._journal.add(fields)
