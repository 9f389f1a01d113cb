"""What a search has found and proved so far, in a form that outlives it."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from truebid.mechanism.optimal.watch import opened, sealed


@dataclass
class Claim:
    """The best award known for one question, and once it is proved the steps of that."""

    taken: list[list[int]]
    """The bid, the position and the times of each offer that is taken. Without a winner, only those that change."""
    total: int
    """The objective that the search knows it to reach."""
    steps: list[str] | None = None
    is_of_resumed_search: bool = False
    """If so, a search that was never stopped might have found another award with the same total."""


@dataclass
class Findings:
    claims: dict[str, Claim] = field(default_factory=dict)
    """Under "cover", "best", and the number of each winner that has been left out."""
    lemmas: list[str] = field(default_factory=list)
    next_row: int = 0
    """No lemma has this number or a higher one."""

    def saved(self, market: str) -> dict[str, Any]:
        return sealed(market, json.dumps(asdict(self), separators=(",", ":")))

    @classmethod
    def resumed(cls, market: str, saved: object) -> "Findings":
        """Empty unless `saved` is whole, and is of the same market."""
        if (text := opened(market, saved)) is None:
            return cls()
        fields = json.loads(text)
        return cls({name: Claim(**claim) for name, claim in fields.pop("claims").items()}, **fields)
