import re
from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

from tests.support import DATA, ROOT, needs_data
from truebid.formats.packing.reading import read_model
from truebid.mechanism.lp import PackingProgram, Relaxation
from truebid.mechanism.packing import pack
from truebid.refusals import Invalid

NUMBERS = [
    st.integers(0, 1),
    st.integers(0, 9),
    st.decimals(0, 3, places=1).map(float),
    st.just(0.0) | st.floats(1e-9, 1e9),
    st.sampled_from([0, 1e-30, 1, 1e30]),
]


@st.composite
def programs(draw):
    rows, columns = draw(st.integers(1, 4)), draw(st.integers(1, 5))
    entries, costs = draw(st.sampled_from(NUMBERS)), draw(st.sampled_from(NUMBERS))
    limits = entries | st.integers(1, 5) | st.just(1.5)

    def vector(numbers, length):
        return draw(st.lists(numbers, min_size=length, max_size=length))

    matrix = [vector(entries, columns) for _ in range(rows)]
    return vector(costs, columns), matrix, vector(limits, rows), vector(st.integers(0, 3), columns)


def as_printed(numbers):
    return np.vectorize(lambda number: Fraction(str(number)), otypes=[object])(np.array(numbers, object))


@pytest.mark.slow
@settings(max_examples=80)
@given(programs(), st.sampled_from([0, 30]))
def test_the_solution_fits_and_the_bound_lies_between_the_optimum_and_the_guarantee(program, seconds):
    packing = pack(*program, seconds=seconds)
    c, a, b, u = map(as_printed, program)
    every = (np.array(x, object) for x in product(*(range(most + 1) for most in program[3])))
    optimum = max(c @ x for x in every if all(a @ x <= b))
    assert all(a @ packing.x <= b)
    assert all(0 <= count <= most for count, most in zip(packing.x, u, strict=True))
    assert c @ packing.x == packing.value <= optimum <= packing.upper_bound <= packing.guarantee * packing.value
    fitting = (b >= a.T).all(axis=1)
    proven = b @ packing.prices + sum((u * np.maximum(c - packing.prices @ a, 0))[fitting])
    assert min(packing.prices) >= 0
    assert proven - 1 < packing.upper_bound <= proven


@pytest.mark.parametrize("tenth", [0.1, np.float32(0.1), Decimal("0.1"), Fraction(1, 10)], ids=repr)
def test_three_tenths_fit_in_0_3(tenth):
    packing = pack([tenth], [[tenth]], [0.3], u=9)
    assert (packing.x, packing.value, packing.upper_bound) == ([3], Fraction(3, 10), Fraction(3, 10))


def test_an_excess_too_small_for_floats_does_not_fit():
    assert pack([2, 1], [[1e20, 1e-5]], [1e20]).x == [1, 0]
    assert pack([2, 1], [[2**62, 1]], [2**62]).x == [1, 0]


@pytest.mark.parametrize("form", [np.array, sparse.csr_array, sparse.coo_matrix, sparse.lil_array])
def test_dense_and_sparse_matrices_give_the_same_answer(form):
    matrix = [[1, 0.5, 0], [0, 2, 1.5]]
    assert pack([3, 4, 2], form(matrix), [2, 4], u=2) == pack([3, 4, 2], matrix, [2, 4], u=2)


def test_a_sparse_matrix_may_repeat_entries_and_store_zeros_and_is_left_unchanged():
    matrix = sparse.csc_array(([1, 1, 0], [0, 0, 0], [0, 2, 3]), (1, 2))
    assert pack([1, 1], matrix, [4], u=5).x == [2, 5]
    assert matrix.data.tolist() == [1, 1, 0]


def test_columns_that_never_fit_are_left_out_and_empty_ones_taken_whole():
    packing = pack([100, 5, 1, 50], [[3, 0, 1, 0], [0, 0, 0, 1], [0, 7, 0, 0]], [2, 0, np.inf], u=[1, 4.5, np.inf, 1])
    assert (packing.x, packing.value, packing.upper_bound) == ([0, 4, 2, 0], 22, 22)


def test_a_program_with_no_rows_or_no_columns_is_solved():
    assert pack([2, 3], np.zeros((0, 2)), []).value == 5
    assert pack([], np.zeros((2, 0)), [1, 1]).prices == [0, 0]


def test_huge_upper_bounds_are_taken_at_once_and_do_not_loosen_the_bound():
    packing = pack([10, 7], [[3, 7]], [10**12], u=10**18)
    assert packing.x == [333_333_333_333, 0]
    assert packing.ratio < 1 + 1e-9


@pytest.mark.parametrize(
    ("matrix", "limits", "guarantee"),
    [
        (np.ones((4, 2)), [1] * 4, 1 + 2),
        (np.eye(4)[:, :2], [1] * 4, 1 + 1),
        (np.ones((4, 2)), [1, 1, 1, 1.5], 1 + 2 * 2),
        (np.ones((4, 2)) * [1, 4], [4] * 4, 1 + 2.5 * 2),
    ],
)
def test_the_guarantee_is_the_smallest_and_is_sharp_only_for_zeros_and_ones_under_whole_limits(
    matrix, limits, guarantee
):
    assert pack([1, 1], matrix, limits).guarantee == guarantee


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"c": [1, -1]}, "column 1"),
        ({"c": [1, np.inf]}, "column 1"),
        ({"c": [10**400, 1]}, "column 0"),
        ({"A": [[1, -2]]}, "row 0, column 1"),
        ({"A": [[np.nan, 1]]}, "row 0, column 0"),
        ({"A": [[1, 0]], "u": np.inf}, "column 1"),
        ({"b": [-1]}, "row 0"),
        ({"u": [1, -1]}, "column 1"),
        ({"b": [1, 1]}, "b"),
        ({"c": ["1", "2"]}, "c"),
        ({"A": [1, 1]}, "A"),
        ({"A": [[1, 1], [1]]}, "A"),
    ],
)
def test_what_is_not_a_packing_program_is_refused_with_its_place(change, place):
    with pytest.raises(Invalid) as refusal:
        pack(**{"c": [1, 1], "A": [[1, 1]], "b": [1]} | change)
    assert refusal.value.place == place


def sparse_program():
    random = np.random.default_rng(1)
    matrix = sparse.random_array((60, 900), density=0.05, rng=random)
    return matrix.sum(axis=0) * random.uniform(0.5, 1.5, 900), matrix, random.uniform(2, 9, 60), 3


def test_first_order_prices_stand_in_when_the_lp_takes_too_long(monkeypatch):
    c, a, b, u = sparse_program()
    monkeypatch.setattr(PackingProgram, "solve", lambda self, deadline: None)
    packing, optimum = pack(c, a, b, u, seconds=60), -linprog(-c, a, b, bounds=(0, u)).fun
    assert packing.method == "first-order"
    assert optimum * (1 - 1e-9) <= packing.upper_bound <= optimum * 1.001


@pytest.mark.parametrize("rubbish", [np.nan, -1, np.inf, 0])
def test_a_solver_that_returns_rubbish_cannot_falsify_the_bound(rubbish, monkeypatch):
    honest = pack(*sparse_program())
    monkeypatch.setattr(PackingProgram, "solve", lambda self, deadline: Relaxation(0, np.full(60, rubbish)))
    monkeypatch.setattr(PackingProgram, "solution", lambda self: np.full(self._highs.getNumCol(), rubbish))
    packing = pack(*sparse_program())
    assert honest.upper_bound <= packing.upper_bound <= packing.guarantee * packing.value


def test_the_manuals_example_prints_what_it_says(capsys):
    manual = (ROOT / "docs" / "packing.md").read_text()
    code, printed = re.search(r"```python\n(.*?)```\s+```text\n(.*?)```", manual, re.DOTALL).groups()
    exec(code, {})
    assert capsys.readouterr().out == printed


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("problem", range(1, 8))
def test_the_stated_optimum_of_a_small_knapsack_lies_between_value_and_bound(problem):
    model = read_model((DATA / "or-library" / "mknap1.txt").read_bytes(), problem)
    optimum, packing = Fraction(re.search(r"optimum of ([\d.]+)\.", model.notes[0])[1]), model.solve(60)
    assert packing.value <= optimum <= packing.upper_bound


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize(("name", "family"), [("mknapcb1.txt", "5.100"), ("mknapcb5.txt", "10.250")])
def test_large_knapsacks_meet_the_published_lp_optima(name, family):
    results, data = (DATA / "or-library" / "mkcbres.txt").read_text(), (DATA / "or-library" / name).read_bytes()
    optima = np.array(re.findall(rf"^\s*{family}-\d\d\s+(\S+e\+\d+)", results, re.MULTILINE), float)[::5]
    packings = [read_model(data, problem).solve(60) for problem in range(1, 31, 5)]
    assert [float(packing.upper_bound) for packing in packings] == pytest.approx(optima, rel=1e-4)
    assert np.mean([float(packing.value) for packing in packings] / optima) >= 0.98
