"""Checks a record in exact arithmetic, with the standard library alone and no code from the rest of Truebid.

Read it in this order; docs/record.md specifies the record.

- `checks` lists the claims of a record, and `optimal` those under that rule.
- `goods`, with `sizes` and `rivals`, and `network`, with `routes`, decide a greedy auction again. `exact` rounds.
- `proofs` replays proofs by cases. `shares` spreads a network's reruns over the cores.
- `layout` reads the file, and `command` prints the verdicts.
- `main` tells a record from a notice, which `notices`, `jws` and `ed25519` check.
"""
