"""Checks a record in exact arithmetic, with the standard library alone and no code from the rest of Truebid.

Read it in this order: `checks` lists the claims, `goods` and `network` decide the auction again, `exact` rounds,
`layout` reads the file, and `command` prints the verdicts. docs/record.md specifies the record.
"""
