"""Checks a record in exact arithmetic, with the standard library alone and no code from the rest of Truebid.

Read it in this order: `checks` lists the claims, `goods` and `network` decide the auction again, and `exact` rounds.
`optimal` has the claims of that rule, and `proofs` replays proofs by cases. `layout` reads the file, and `command`
prints the verdicts. `main` tells a record from a notice, which `notices`, `jws` and `ed25519` check.
docs/record.md specifies the record.
"""
