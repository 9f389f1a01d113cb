"""Scenarios: what the same bids would have given under other terms."""

import time
from collections.abc import Mapping
from math import inf
from typing import Any

from truebid import documents
from truebid.client.requesting import Ref, Requester, id_of, path_of

ScenarioRef = str | documents.Scenario


class ScenarioRoutes(Requester):
    async def create_scenario(self, auction: Ref, changes: Mapping[str, Any]) -> documents.Scenario:
        """Queue a scenario, such as {"without": ["Acme"]}. `wait_for_scenario` gives its result."""
        return await self._read(documents.Scenario, "POST", path_of(auction, "scenarios"), body=changes)

    async def suggest_scenarios(self, auction: Ref) -> list[documents.Scenario]:
        """Queue one scenario without each award rule that binds; after a greedy rule, the other ways to choose."""
        return (await self._read(documents.Scenarios, "POST", path_of(auction, "scenarios", "suggested"))).items

    async def read_scenario(self, auction: Ref, scenario: ScenarioRef) -> documents.Scenario:
        return await self._read(documents.Scenario, "GET", _path(auction, scenario))

    async def wait_for_scenario(
        self, auction: Ref, scenario: ScenarioRef, *, timeout: float | None = None
    ) -> documents.Scenario:
        """Return the scenario once it is done or has failed. Raises `TimeoutError` after so many seconds."""
        deadline, pause = time.monotonic() + (inf if timeout is None else timeout), 0.1
        while (found := await self.read_scenario(auction, scenario)).status not in ("done", "failed"):
            if time.monotonic() > deadline:
                raise TimeoutError("The scenario is not finished yet.")
            await self._wire.sleep(pause := min(pause * 1.5, 2))
        return found

    async def remove_scenario(self, auction: Ref, scenario: ScenarioRef) -> None:
        await self._send("DELETE", _path(auction, scenario))

    async def read_comparison(self, auction: Ref) -> documents.Comparison:
        """The real result, and each scenario beside it."""
        return await self._read(documents.Comparison, "GET", path_of(auction, "scenarios"))

    async def download_comparison(self, auction: Ref) -> bytes:
        """The comparison as a workbook."""
        return (await self._send("GET", path_of(auction, "scenarios.xlsx"))).content


def _path(auction: Ref, scenario: ScenarioRef) -> str:
    return path_of(auction, "scenarios", id_of(scenario if isinstance(scenario, str) else scenario.id or ""))
