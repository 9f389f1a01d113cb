"""A server with its worker beside it. Both are forked, so this starts much sooner than a server with its own worker."""

from contextlib import contextmanager

from tests.rig import Command, Server


@contextmanager
def server_and_worker(database_url, **settings):
    """Yields the server, whose `worker` is the other. Neither may log a fault of its own."""
    server, worker = Server(database_url, "--no-worker", **settings), Command(database_url, "worker", **settings)
    with worker.launch(), server:
        server.worker = worker.ready()
        yield server
        assert '"level": "error"' not in server.log + worker.log
