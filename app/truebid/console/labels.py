"""Finds room for the names in a drawing of a network."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

_MOST_LABELS = 100
_LONGEST = 18
_LETTER_WIDTH = 0.66
"""In font sizes, with room for a wide system font."""


class DrawnNode(NamedTuple):
    name: str
    x: float
    y: float
    on_path: bool


class Label(NamedTuple):
    text: str
    x: float
    y: float
    """`x` and `y` are the middle of the text."""
    on_path: bool


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @classmethod
    def of_text(cls, text: str, x: float, y: float, font_size: float) -> "Box":
        letters = sum(1 if letter < "\u1100" else 1.6 for letter in text)
        return cls(x, y, _LETTER_WIDTH * font_size * letters + 2, 1.25 * font_size)

    def overlaps(self, other: "Box") -> bool:
        apart_x, apart_y = abs(self.x - other.x), abs(self.y - other.y)
        return 2 * apart_x < self.width + other.width and 2 * apart_y < self.height + other.height


class Canvas:
    """Places texts in a drawing so that none covers a node or another text."""

    def __init__(self, nodes: Sequence[DrawnNode], width: int, height: int, font_size: float, radius: float) -> None:
        self._nodes, self._width, self._height, self._font_size, self._radius = nodes, width, height, font_size, radius
        self._taken = [Box(node.x, node.y, 2 * radius, 2 * radius) for node in nodes]

    def labels(self) -> Iterator[Label]:
        """Yield a label for each node whose name finds room, starting with the nodes on the path."""
        for node in sorted(self._nodes, key=lambda node: not node.on_path)[:_MOST_LABELS]:
            for length in (_LONGEST, 9, 5):
                text = node.name if len(node.name) <= length else node.name[: length - 1] + "\u2026"
                if box := next(filter(self._is_free, self._places(node, text)), None):
                    self._taken.append(box)
                    yield Label(text, round(box.x, 1), round(box.y, 1), node.on_path)
                    break

    def take(self, text: str, x: float, y: float) -> bool:
        """Reserve room for this text at this point, and return whether it was free."""
        if free := self._is_free(box := Box.of_text(text, x, y, self._font_size)):
            self._taken.append(box)
        return free

    def _places(self, node: DrawnNode, text: str) -> Iterator[Box]:
        box = Box.of_text(text, node.x, node.y, self._font_size)
        across, up = box.width / 2 + self._radius + 1, box.height / 2 + self._radius + 1
        outward = -1 if node.y < self._height / 2 else 1
        steps = [(0, 1), (0, -1), (1, 0), (-1, 0), (0.7, 1), (-0.7, 1), (0.7, -1), (-0.7, -1)]
        for right, down in [*steps, (1, 0.5), (-1, 0.5), (1, -0.5), (-1, -0.5)]:
            x = min(max(node.x + right * across, box.width / 2), self._width - box.width / 2)
            yield box._replace(x=x, y=node.y + down * outward * up)

    def _is_free(self, box: Box) -> bool:
        return 0 < box.y < self._height and not any(map(box.overlaps, self._taken))
