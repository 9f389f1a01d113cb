"""The server as an application that starts and stops itself, for `uvicorn --factory` and for tests in one process."""

import signal
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import ExitStack, asynccontextmanager, contextmanager
from types import FrameType
from typing import TYPE_CHECKING

from anyio.to_thread import run_sync

if TYPE_CHECKING:
    from starlette.types import ASGIApp, Receive, Scope, Send

    from truebid.processes.embedded import EmbeddedWorker
    from truebid.service.context import Context
    from truebid.settings import Settings

_WARM_UP_SECONDS = 30


def create_app(context: "Context | None" = None, worker: "EmbeddedWorker | None" = None) -> "ASGIApp":
    """Return the API and the console as one application, with the environment's present settings.

    Its lifespan migrates the database and runs the clearing worker. Given a context, it leaves both to the caller.
    """
    from truebid import main
    from truebid.settings import load_settings

    return main.create_app(context, worker) if context else _SelfStarting(load_settings())


class _SelfStarting:
    """An application that starts with its lifespan, or at the first request where no lifespan is run."""

    def __init__(self, settings: "Settings") -> None:
        from starlette.routing import Router

        self._settings, self._lifespans = settings, Router(lifespan=self._lifespan)
        self._app: ASGIApp | None = None
        self._starting, self._running = threading.Lock(), ExitStack()

    async def __call__(self, scope: "Scope", receive: "Receive", send: "Send") -> None:
        app = self._lifespans if scope["type"] == "lifespan" else self._app or await run_sync(self._start)
        await app(scope, receive, send)

    @asynccontextmanager
    async def _lifespan(self, _: object) -> AsyncIterator[None]:
        await run_sync(self._start)
        try:
            with _on_stop_signal(self._end_waits):
                yield
        finally:
            self._end_waits()
            self._app = None
            await run_sync(self._running.close)

    def _start(self) -> "ASGIApp":
        from truebid import main
        from truebid.processes.embedded import EmbeddedWorker
        from truebid.service.accounts.tokens import issue_first_token
        from truebid.service.context import Context
        from truebid.service.health import prepare

        with self._starting, ExitStack() as started:
            if not self._app:
                self._context = context = Context(self._settings)
                started.callback(context.database.close)
                prepare(context)
                worker = EmbeddedWorker(context)
                started.callback(worker.stop)
                app = main.create_app(context, worker)
                worker.ready.wait(_WARM_UP_SECONDS)
                if token := issue_first_token(context):
                    print(f"Sign in with this auctioneer token. Keep it: it is shown only once.\n  {token}", flush=True)
                self._app, self._running = app, started.pop_all()
            return self._app

    def _end_waits(self) -> None:
        self._context.stopping = True


@contextmanager
def _on_stop_signal(act: Callable[[], None]) -> Iterator[None]:
    """Call `act` on SIGINT or SIGTERM. The lifespan ends only after the last request, too late for streams."""
    stops = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {int(stop): handler for stop in stops if callable(handler := signal.getsignal(stop))}

    def handle(stop: int, frame: FrameType | None) -> None:
        act()
        before[stop](stop, frame)

    for stop in before:
        signal.signal(stop, handle)
    try:
        yield
    finally:
        for stop, handler in before.items():
            signal.signal(stop, handler)
