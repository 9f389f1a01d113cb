"""Tells a correction of a name's spelling from another name."""

import re
import unicodedata
from difflib import SequenceMatcher

_SHORTEST_MISSPELT, _LEAST_LIKENESS = 4, 0.75


def is_correction(old: str, new: str) -> bool:
    """Return whether the names differ only in case, accents, punctuation, a slip in a word, or words at the end.

    "Brich" and "Birch Ltd." do, but not "Alder Ltd" and "Birch Ltd", or "Depot 1" and "Depot 2".
    """
    before, after = _words(old), _words(new)
    if not before or not after:
        return False
    return "".join(before) == "".join(after) or all(map(_is_same_word, before, after))


def _words(name: str) -> list[str]:
    letters = (each for each in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(each))
    return re.findall(r"\w+", "".join(letters))


def _is_same_word(one: str, other: str) -> bool:
    if not (one + other).isalpha() or min(len(one), len(other)) < _SHORTEST_MISSPELT:
        return one == other
    return SequenceMatcher(None, one, other).ratio() >= _LEAST_LIKENESS
