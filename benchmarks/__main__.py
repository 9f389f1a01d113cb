"""Runs the named benchmarks, or all: python -m benchmarks [NAME ...]"""

import sys
from importlib import import_module

NAMES = (
    "mechanism",
    "solver",
    "quality",
    "optimal",
    "awards",
    "core",
    "closing",
    "transfers",
    "large_transfers",
    "public_routes",
    "bidding",
    "streams",
    "open_call",
    "networks",
    "verifier",
    "sealing",
    "sheets",
    "limit",
)

if __name__ == "__main__":
    if set(sys.argv[1:]) - {*NAMES, "plot"}:
        sys.exit(f"The benchmarks are: {', '.join(NAMES)}; and plot, which redraws docs/scaling.svg.")
    for name in sys.argv[1:] or NAMES:
        print(f"\n{name}", flush=True)
        for label, figure in import_module(f"benchmarks.{name}").measure():
            print(f"  {label:<72} {figure}", flush=True)
