from tests.console.conftest import auctioneer, browser, look, site, visit  # noqa: F401
from tests.notifications.conftest import mailbox  # noqa: F401
