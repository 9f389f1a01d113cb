"""Names that look alike. Two of them may be one bidder, who would then compete with itself."""

from collections.abc import Sequence

from truebid.domain.values import folded, quoted
from truebid.limits import MOST_ERRORS
from truebid.refusals import Remark


class LookAlike(Remark):
    """A warning of such a pair, on which the console asks before it goes on."""


def look_alikes(names: Sequence[str]) -> list[tuple[str, str]]:
    """Each name that differs from an earlier one only in case, spaces or invisible characters, with that one."""
    folds = list(map(folded, names))
    if len(set(folds)) == len(folds):
        return []
    first: dict[str, str] = {}
    pairs = ((name, first.setdefault(fold, name)) for name, fold in zip(names, folds, strict=True))
    return list(dict.fromkeys((name, earlier) for name, earlier in pairs if name != earlier))


def warnings_of(pairs: Sequence[tuple[str, str]]) -> list[str]:
    warnings: list[str] = [
        LookAlike(
            f"{quoted(name)} differs from {quoted(other)} only in letter case, spaces or invisible characters, but "
            "counts as another bidder. If they are one, its bids compete with each other and can raise its payment."
        )
        for name, other in pairs[:MOST_ERRORS]
    ]
    more = len(pairs) - len(warnings)
    return [*warnings, f"{more:,} more of the names look like others."] if more else warnings
