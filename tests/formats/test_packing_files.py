import gzip
from fractions import Fraction

import pytest

from truebid.formats.packing.reading import read_model
from truebid.refusals import Refusal

LP = """\\ A comment
Maximize
 worth: 3 x + 2.5 y
Subject To
 room: 0.2 x + 0.1 y <= 0.7
Bounds
 x <= 3
 y <= 1
General
 x y
End
"""
MPS = """* A comment
NAME small
OBJSENSE
    MAX
ROWS
 N worth
 L room
COLUMNS
 M 'MARKER' 'INTORG'
 x worth 3 room 0.2
 y worth 2.5 room 0.1
 M 'MARKER' 'INTEND'
RHS
 rhs room 0.7
BOUNDS
 UP bnd x 3
ENDATA
"""
FIXED_MPS = """NAME          small
ROWS
 N  worth
 L  a room
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    big x     worth     -3             a room    0.2
    y         worth     -2.5           a room    0.1
    MARKER    'MARKER'                 'INTEND'
RHS
    rhs       a room    0.7
BOUNDS
 UP bnd       big x     3
ENDATA
"""
KNAPSACKS = "2\n2 1 0\n5 4\n3 2\n4\n\n3 2 7.5\n4 3.5 5\n1 1 2\n0 1 1\n2 1\n"
NO_SENSE = MPS.replace("OBJSENSE\n    MAX\n", "")
SAME_PROGRAM = {
    "lp": LP.encode(),
    "lp minimising the negation": LP.replace("Maximize", "min").replace("3 x + 2.5", "-3 x - 2.5").encode(),
    "lp with a negated row": LP.replace("0.2 x + 0.1 y <= 0.7", "-0.2 x - 0.1 y >= -0.7").encode(),
    "lp with an idle unnamed row": LP.replace("Bounds", " x + y >= 0\nBounds").encode(),
    "lp from windows": LP.replace("\n", "\r\n").encode("utf-16"),
    "lp with no-break spaces": LP.replace(" ", "\xa0").encode(),
    "mps": MPS.encode(),
    "mps with the sense on one line": MPS.replace("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE").encode(),
    "mps from pulp": ("*SENSE:Maximize\n" + NO_SENSE).encode(),
    "mps fixed, with spaces in names": FIXED_MPS.encode(),
    "mps gzipped": gzip.compress(MPS.encode()),
}


@pytest.mark.parametrize("data", SAME_PROGRAM.values(), ids=SAME_PROGRAM)
def test_every_spelling_of_a_program_is_read_exactly(data):
    packing = read_model(data).solve(30)
    assert (packing.x, packing.value, packing.upper_bound) == ([3, 1], Fraction(23, 2), Fraction(23, 2))


def test_a_knapsack_file_gives_the_problem_asked_for_or_else_the_first_and_says_so():
    first, second = read_model(KNAPSACKS.encode()), read_model(KNAPSACKS.encode(), 2)
    assert (first.solve(30).x, second.solve(30).x) == ([1, 0], [1, 1, 0])
    assert "first of 2 problems" in first.notes[0]
    assert (second.columns, second.rows) == (["x1", "x2", "x3"], ["r1", "r2"])
    assert second.notes == ["The file states an optimum of 7.5."]


def test_a_lone_knapsack_needs_no_count_and_keeps_all_its_digits():
    assert read_model(b"2 1 0\n5 4\n1 1.00000000000000000001\n2\n").solve(30).x == [1, 0]


FAULTS = [
    (LP, "<= 0.7", ">= 0.7", 'row "room"', "at least or exactly"),
    (LP, "<= 0.7", "= 0.7", 'row "room"', "at least or exactly"),
    (LP, "<= 0.7", "<= -1", 'row "room"', "below 0"),
    (LP, "+ 0.1 y", "- 0.1 y", 'row "room", column "y"', "below 0"),
    (LP, "0.2 x + 0.1 y <= 0.7", "0.2 x - 0.1 y >= 0", 'row "room", column "y"', "below 0"),
    (LP, "0.2 x + 0.1 y <= 0.7", "-x - y <= -1", 'row "room", column "x"', "below 0"),
    (LP, "+ 2.5 y", "- 2.5 y", 'column "y"', "below 0"),
    (LP, "Maximize", "Minimize", 'column "x"', "write Maximize"),
    (LP, " x y\n", " x\n", 'column "y"', "continuous"),
    (LP, "General\n x y\n", "", 'column "x"', "continuous"),
    (LP, "End", "Semi-continuous\n y\nEnd", 'column "y"', "semi-continuous"),
    (LP, "x <= 3", "1 <= x <= 3", 'column "x"', "lower bound"),
    (LP, "x <= 3", "x free", 'column "x"', "lower bound"),
    (LP.replace("0.2 x + ", ""), " x <= 3\n", "", 'column "x"', "no maximum"),
    (LP, "2.5 y", "2.5 y + 7", "the objective", "constant"),
    (LP, "2.5 y", "2.5 y + [ x^2 ] / 2", "the objective", "quadratic"),
    (LP, "0.1 y <=", "0.1 y + 1 <=", "line 5", "constant on the left"),
    (LP, "0.1 y", "0,1 y", "line 5", "cannot be read"),
    (LP, "0.1 y", "1e-14 y", "", "1e-14"),
    (LP, "Bounds", " room: x <= 1\nBounds", 'row "room"', "2 rows have this name"),
    (LP, "Bounds", "Bou\x00nds", "line 6", "control character"),
    (NO_SENSE, "", "", 'column "x"', "OBJSENSE"),
    (MPS, "room 0.1", "rom 0.1", "", '"rom"'),
    (MPS, "room 0.1", "room", "line 11", "must end with a coefficient"),
    (MPS, "room 0.1", "room 0,1", "", 'column "y"'),
    (MPS, " M 'MARKER' 'INTEND'", " x room 1\n M 'MARKER' 'INTEND'", "", 'same name "x"'),
    (MPS, "ENDATA\n", "", "", "cut short"),
    (KNAPSACKS, "3.5", "3,5", "line 8", '"3,5" is not a number'),
    (KNAPSACKS, "1\n2 1\n", "1\n2\n", "line 11", "before problem 2 is complete"),
    (KNAPSACKS, "1\n2 1\n", "1\n2 1\n9\n", "line 12", "more numbers follow"),
    (KNAPSACKS, "3 2 7.5", "3.5 2 7.5", "line 7", "columns of problem 2"),
    (KNAPSACKS, "3 2\n4", "3 -2\n4", 'row "r1", column "x2"', "below 0"),
    ("1 2\n5 4\n4\n3 2\n5\n", "", "", "line 1", "mknap2"),
    ("999999999\n999999999 999999999 0\n", "", "", "line 2", "before problem 1 is complete"),
    ("Maximize\nEnd\n", "", "", "", "no columns"),
    ('{"title": "An auction"}', "", "", "", "not an MPS file"),
    (" \n", "", "", "", "empty"),
]


@pytest.mark.parametrize(("text", "old", "new", "place", "reason"), FAULTS, ids=[fault[-1] for fault in FAULTS])
def test_a_faulty_model_is_refused_with_its_place(text, old, new, place, reason):
    with pytest.raises(Refusal) as refusal:
        read_model(text.replace(old, new).encode()).solve(30)
    assert refusal.value.place == place
    assert reason in refusal.value.reason


@pytest.mark.parametrize("text", [LP, MPS, FIXED_MPS, KNAPSACKS], ids=["lp", "mps", "fixed", "knapsacks"])
def test_a_file_cut_short_anywhere_is_refused(text):
    for end in range(len(text.rstrip()) - 1):
        with pytest.raises(Refusal):
            read_model(text[:end].encode())


def test_a_damaged_gzip_file_is_refused():
    with pytest.raises(Refusal, match="damaged"):
        read_model(gzip.compress(MPS.encode())[:-20])
