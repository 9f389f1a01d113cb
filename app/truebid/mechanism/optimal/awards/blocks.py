"""Finds the blocks of a program: sets of columns that share no switch, and no narrow row."""

from typing import NamedTuple

import numpy as np

from truebid.mechanism.markets import NOBODY, Flags, Ints
from truebid.mechanism.optimal.awards.program import NARROW, Program
from truebid.mechanism.optimal.matrix import Lines


class Block(NamedTuple):
    columns: Ints
    rows: Ints


def blocks_of(program: Program, wanted: Flags) -> list[Block]:
    """The blocks that hold any of the wanted columns."""
    narrow = np.flatnonzero((program.kinds == NARROW) & (np.diff(program.rows.starts) > 0))
    lines, linked = program.rows.only(narrow), np.flatnonzero(program.switches != NOBODY)
    firsts = lines.places[lines.starts[:-1]]
    labels = components(
        program.count,
        np.concatenate((lines.places, linked)),
        np.concatenate((lines.spread(firsts), program.switches[linked])),
    )
    everything = np.arange(program.count)
    columns, rows = (
        Lines.of(program.count, labels, everything, labels),
        Lines.of(program.count, labels[firsts], narrow, narrow),
    )
    return [Block(columns.line(label)[0], rows.line(label)[0]) for label in np.unique(labels[wanted]).tolist()]


def components(count: int, ones: Ints, others: Ints) -> Ints:
    """For each node, the least node that these edges connect it to."""
    labels = np.arange(count)
    while (apart := labels[ones] != labels[others]).any():
        ones, others = ones[apart], others[apart]
        left, right = labels[ones], labels[others]
        np.minimum.at(labels, np.maximum(left, right), np.minimum(left, right))
        while ((above := labels[labels]) != labels).any():
            labels = above
    return labels
