import pytest

from tests.notifications.listeners import Mailbox
from tests.serving import server_and_worker
from truebid.service.accounts.tokens import issue_auctioneer_token
from truebid.service.context import Context
from truebid.settings import Settings

on_sqlite = pytest.mark.parametrize("telling_server", ["sqlite"], indirect=True)


@pytest.fixture(scope="session")
def mailbox():
    with Mailbox() as running:
        yield running


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def telling_server(request, new_database, mailbox):
    """One that sends mail, and may call webhooks on loopback. It ends with the module, since an idle worker polls."""
    settings = {
        "smtp_url": f"smtp://127.0.0.1:{mailbox.port}",
        "mail_from": "Harbour Auctions <auctions@harbour.test>",
        "public_url": "https://bids.harbour.test/",
        "webhook_hosts": "127.0.0.1",
    }
    with server_and_worker(new_database(request.param), **settings) as server:
        yield server
        assert not [secret for secret in ("@", "tb_") if secret in server.log + server.worker.log]


@pytest.fixture
def context(telling_server):
    """The server's database, for a test that calls a use case itself."""
    context = Context(Settings(database_url=telling_server.database_url))
    yield context
    context.database.close()


@pytest.fixture
def token(context, request):
    """An auctioneer of this test's own, whose webhooks and turns no other test shares."""
    return issue_auctioneer_token(context, request.node.name)
