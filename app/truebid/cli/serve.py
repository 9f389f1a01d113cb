"""`truebid serve`."""

import os
import resource
import signal
import socket
import sys
from contextlib import suppress
from pathlib import Path
from types import FrameType
from typing import TYPE_CHECKING, Annotated

from typer import Option

from truebid.cli.terminal import tell
from truebid.refusals import Invalid

if TYPE_CHECKING:
    from starlette.types import ASGIApp

    from truebid.service.context import Context

_WARM_UP_SECONDS = 30
_GRACE_SECONDS, _EXIT_SECONDS = 25, 28
_UNREAD_MILLISECONDS = 60_000
_MOST_FILES = 65_536


def serve(
    host: Annotated[str, Option(help="The address to listen on; 0.0.0.0 for every one.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65_535, help="0 takes any free port.")] = 8000,
    worker: Annotated[bool, Option(help="Clear auctions here, or leave that to `truebid worker`.")] = True,
    first_token: Annotated[bool, Option(help="Print a token if the database is empty.")] = True,
) -> None:
    """Migrate the database, and serve the API and the console."""
    from truebid.cli.admin import prepared_context
    from truebid.logs import configure_logs
    from truebid.processes.embedded import EmbeddedWorker
    from truebid.processes.launching import spare
    from truebid.service.accounts.tokens import issue_first_token

    _allow_many_connections()
    listener = _bind(host, port)
    context = prepared_context()
    configure_logs()
    embedded = EmbeddedWorker(context) if worker else None
    try:
        from truebid.main import create_app  # while the worker loads its kernels

        app = create_app(context, embedded)
        if embedded and not embedded.ready.wait(4):
            tell("Compiling the kernels, which only the first start has to do...")
            embedded.ready.wait(_WARM_UP_SECONDS)
        token = issue_first_token(context) if first_token else None
        if context.settings.spare_process:
            spare.keep()
        listener.listen(2048)
        _run(app, context, listener, _welcome(host, listener.getsockname()[1], context, token))
    finally:
        if embedded:
            embedded.stop()
        context.database.close()


def _allow_many_connections() -> None:
    """Raise the limit on open files. The usual 1,024 would leave no room beside a thousand event streams."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _MOST_FILES if hard == resource.RLIM_INFINITY else min(hard, _MOST_FILES)
    if 0 <= soft < wanted:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def _bind(host: str, port: int) -> socket.socket:
    try:
        family, kind, protocol, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.socket(family, kind, protocol)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if sys.platform == "linux":  # drops a client that leaves its answer unread, which we would have to keep
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _UNREAD_MILLISECONDS)
        listener.bind(address)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or "Not a host's name"
        raise Invalid(f"{cause}. Choose another with --host or --port.", f"{host}:{port}") from None
    return listener


def _welcome(host: str, port: int, context: "Context", token: str | None) -> str:
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{shown}:{port}"
    lines = [f"Truebid is serving at {address}", f"  Console    {address}/", f"  API guide  {address}/docs", ""]
    if token:
        lines += ["Sign in with this auctioneer token. Keep it: it is shown only once.", f"  {token}"]
    elif context.settings.auctioneer_token:
        lines += ["Sign in with the token in TRUEBID_AUCTIONEER_TOKEN."]
    else:
        command = os.path.relpath(sys.argv[0]) if sys.prefix.startswith(str(Path.cwd())) else "truebid"
        lines += [f"Sign in with your auctioneer token, or make one: {command} token default"]
    return "\n".join([*lines, "", "Stop with Ctrl+C."])


def _run(app: "ASGIApp", context: "Context", listener: socket.socket, welcome: str) -> None:
    import gc

    import uvicorn

    from truebid.processes.stopping import limit_stopping
    from truebid.web.connections import BoundedProtocol

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            context.stopping = True  # a close that waits for its result answers 202 at once
            super().handle_exit(sig, frame)

    config = uvicorn.Config(
        app,
        http=BoundedProtocol,
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    server = Server(config)
    for stop in (signal.SIGINT, signal.SIGTERM):  # else uvicorn ends a clean shutdown by dying of the signal
        signal.signal(stop, server.handle_exit)
    limit_stopping(context, _EXIT_SECONDS)
    gc.freeze()  # a full collection over all that was imported would pause every bid
    print(welcome, flush=True)
    server.run([listener])
