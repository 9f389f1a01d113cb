"""Each rule's welfare on each CATS file as a share of the best known, and the efficiency that its certificate proves.

The best known is the proven optimum where there is one, or else the best of HiGHS's capped solve and the rules.
"""

from benchmarks.figures import Figures
from benchmarks.solver import cats_files, read, solve
from tests.support import EXPECTED
from truebid.domain.money import to_ticks
from truebid.mechanism.markets import no_progress
from truebid.offline import under_each_rule


def measure() -> Figures:
    for path in cats_files():
        file, proven = read(path), EXPECTED[f"cats/{path.name}"].get("optimum")
        runs = {run.file.catalog.terms.rule: run.clearing for run in under_each_rule(file, 10, no_progress)}
        best = to_ticks(proven, file.catalog.terms.decimals) if proven else solve(path).welfare
        best = max(best, *(run.welfare for run in runs.values()))
        shares = (
            f"{rule} {1000 * run.welfare // best / 10}% ({1000 * run.welfare // run.certificate.upper_bound / 10}%)"
            for rule, run in runs.items()
        )
        yield f"{path.stem}: of the {'optimum' if proven else 'best known'} (certified)", ", ".join(shares)
