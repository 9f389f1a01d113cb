"""The optimal rule: the best allocation, Vickrey-Clarke-Groves payments, and proofs by cases of both."""
