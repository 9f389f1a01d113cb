"""All routes together. Each method is named as its route's operation is in OpenAPI."""

from truebid.client.auctions import AuctionRoutes
from truebid.client.award_sheets import AwardSheetRoutes
from truebid.client.bid_sheets import BidSheetRoutes
from truebid.client.keyholders import KeyholderRoutes
from truebid.client.notifications import NotificationRoutes
from truebid.client.organisation import OrganisationRoutes
from truebid.client.procedure import ProcedureRoutes
from truebid.client.scenarios import ScenarioRoutes


class Routes(
    AuctionRoutes,
    AwardSheetRoutes,
    OrganisationRoutes,
    ProcedureRoutes,
    BidSheetRoutes,
    KeyholderRoutes,
    NotificationRoutes,
    ScenarioRoutes,
):
    async def check_health(self) -> None:
        """Returns if the server's process is alive."""
        await self._send("GET", "/healthz")

    async def check_readiness(self) -> None:
        """Returns if the server can take bids and clear auctions."""
        await self._send("GET", "/readyz")

    async def read_metrics(self) -> str:
        """In Prometheus's format. Where the metrics have a token, this client must have that one."""
        return (await self._send("GET", "/metrics")).text
