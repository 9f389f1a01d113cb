"""The Merkle tree over an auction's outcomes. docs/notices.md specifies it.

A path must tell its holder nothing of the others. So every path has the same length, a pair is hashed in sorted order
and shows no side, and a node with no partner gets one that cannot be told from a real one.
"""

from hashlib import sha256
from typing import NamedTuple

DEPTH = 24
HASH_SIZE = 32


class Climb(NamedTuple):
    top: bytes
    path: list[bytes]


def leaf(content: bytes) -> bytes:
    return sha256(b"\0" + content).digest()


def climb(hashes: bytes, levels: range, seed: bytes, position: int = 0) -> Climb:
    """Joins the nodes of one level through these levels, and gathers the partners of the one at this position."""
    nodes = [hashes[start : start + HASH_SIZE] for start in range(0, len(hashes), HASH_SIZE)]
    path = []
    for level in levels:
        if len(nodes) % 2:
            nodes.append(sha256(b"\2" + seed + bytes([level])).digest())
        path.append(nodes[position ^ 1])
        pairs = zip(nodes[::2], nodes[1::2], strict=True)
        nodes = [sha256(b"\1" + (one + other if one < other else other + one)).digest() for one, other in pairs]
        position //= 2
    (top,) = nodes
    return Climb(top, path)
