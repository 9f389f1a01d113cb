"""Tells from their names alone which goods may really be lists, parts or counts of others."""

import re
from collections import Counter

from truebid.formats.sheets.vocabulary import COUNT_WORDS, EVERYTHING, GOOD_WORDS, plain

_JOINS = re.compile(r" (?:and|to|or|und|bis|oder|et|ou|y|o|e|plus) | ?[&/] ?|(?<=\d) ?[-.\u2013] ?(?=\w*\d)")
_CLEAR_JOINS = re.compile(r" (?:and|or|und|oder|et|ou|y|e|plus|&|/) ")
_EITHER = re.compile(r" (?:or|oder|ou|oppure) ")
_SEVERAL_NUMBERS = re.compile(r"\d \d+$")
_WORDS = re.compile(r"[0-9]+|[^\W0-9_]+")
_MOST_WORDS = 8

Words = tuple[str, ...]


def _words(name: str) -> Words:
    """Split a name into words, without case, accents, signs, plurals and leading zeros."""
    found = _WORDS.findall(plain(name))
    return tuple(
        word.lstrip("0") or "0" if word.isdigit() else word.removesuffix("s") if len(word) > 3 else word
        for word in found
    )


def offers_a_choice(good: str) -> bool:
    """Whether a name reads as either of two goods, as "North or South" does."""
    return bool(_EITHER.search(good))


class Likeness:
    def __init__(self, goods: list[str]) -> None:
        self._words = {good: _words(good) for good in goods}
        self._first = {words: good for good, words in reversed(self._words.items())}
        self._joined = Counter(part for good in goods if _CLEAR_JOINS.search(good) for part in _CLEAR_JOINS.split(good))
        self._ends = Counter(
            end for words in self._first if len(words) > 1 for end in ((words[0], ""), ("", words[-1]))
        )

    def may_be_several(self, good: str) -> bool:
        """Whether a name may list several goods, as "A and B", "All lots", "Lots 1-3" and a mistyped "1.2" may."""
        words, parts = self._words[good], _JOINS.split(good)
        if EVERYTHING.fullmatch(plain(good)) or _EITHER.search(good) or self._says_lots(good):
            return True
        if len(parts) > 1 and any(part in self._words or self._joined[part] > 1 for part in parts):
            return True
        if len(words) == 1 and good.isupper() and good.isalpha():
            return len(set(good)) == len(good) > 1 and all(letter in self._words for letter in good)
        if not 1 < len(words) <= _MOST_WORDS:
            return False
        return ((len(parts) > 1 or bool(_SEVERAL_NUMBERS.search(good))) and self._spans_another(words)) or any(
            words[:end] in self._first and words[start:] in self._first
            for end in range(1, len(words))
            for start in range(end, min(end + 2, len(words)))  # with or without a word between, in whichever language
            if start > end or words[start].isdigit() == words[end - 1].isdigit()
        )

    def _says_lots(self, good: str) -> bool:
        """Whether a name ends in a plural such as that of "Remaining lots"."""
        return plain(good).rpartition(" ")[2] in ("lots", "items", "lose", "lotes", "lotti")

    def _spans_another(self, words: Words) -> bool:
        numbers = [word for word in words if word.isdigit() and len(word) < 10]
        if len(numbers) < 2 or words[-1] != numbers[-1]:
            return False
        stem, first = words[: words.index(numbers[0])], int(numbers[0])
        return any(
            (*stem, str(number)) in self._first for number in range(first, min(int(numbers[-1]), first + 100) + 1)
        )

    def same_as(self, good: str) -> str | None:
        """Another good that differs only in its spelling, by a count, or by a word that many goods have."""
        words = self._words[good][: _MOST_WORDS + 1]
        forms = [self._words[good], words if any(map(str.isdigit, words)) else ("".join(self._words[good]),)]
        if len(words) > 1:
            first, last = words[0], words[-1]
            if (
                first.isdigit()
                or first in GOOD_WORDS
                or self._ends[first, ""] > 1
                or (len(words) == 2 and last.isdigit())
            ):
                forms.append(words[1:])
            if last in GOOD_WORDS or self._ends["", last] > 1 or (last.isdigit() and not words[-2].isdigit()):
                forms.append(words[:-1])
            for at, word in enumerate(words):  # as in "two cranes", "2 pcs crane" and "all except North"
                if word in COUNT_WORDS or (word.isdigit() and len(words) > 2):
                    forms += [words[:at], words[at + 1 :], words[at + 2 :]]
        others = (self._first.get(form, good) for form in forms if form)
        return next((other for other in others if other != good), None)
