"""The use cases of an auction with keyholders: naming them, listing the envelopes, releasing, opening and recording."""
