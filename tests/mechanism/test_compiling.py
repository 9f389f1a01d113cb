"""When Numba is loaded, and what becomes of its cache. Each test needs processes of its own."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT, run_truebid
from truebid.mechanism.compiled import COMPILING

KERNELS = """
from truebid.mechanism.compiled import announcing, kernel, stop_interpreting
from part import twice

@kernel
def answer(number):
    return twice(number)

stop_interpreting()
with announcing(lambda stage, *_: print(stage)):
    print(answer(21))
"""
PART = "from truebid.mechanism.compiled import subroutine\n@subroutine\ndef twice(number): return 2 * number\n"


@pytest.fixture
def run(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS)
    (tmp_path / "part.py").write_text(PART)

    def lines():
        command, env = [sys.executable, "-B", "kernels.py"], os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True, timeout=200).splitlines()

    return lines


def flipped(data):
    return data[: len(data) // 2] + bytes(byte ^ 1 for byte in data[len(data) // 2 :][:8]) + data[len(data) // 2 + 8 :]


@pytest.mark.slow
def test_a_damaged_or_stale_cache_is_compiled_again_and_says_so(run, tmp_path):
    assert run() == [COMPILING, "42"]
    for pattern, damage in [("*.nbi", lambda _: b""), ("*.nbc", flipped)]:
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert run() == [COMPILING, "42"]
    assert run() == ["42"]
    (tmp_path / "part.py").write_text(PART.replace("2 *", "3 *"))
    assert run() == [COMPILING, "63"]


@pytest.mark.slow
@pytest.mark.parametrize("example", ["harbour.json", "bandwidth.json"])
def test_a_small_auction_is_cleared_without_numba(example):
    done = run_truebid("clear", ROOT / "examples" / example, env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "truebid.mechanism.compiled" in loaded
    assert "numba" not in loaded


WITHOUT_INTERNALS = """
import numba.core.caching, numpy
del numba.core.caching.IndexDataCacheFile
from truebid.mechanism.compiled import compare_products, kernel, prefetch, stop_interpreting
from part import twice

@kernel
def answer(numbers):
    prefetch(numbers, 0)
    large = numbers[0]
    return twice(compare_products((large, large, large, large), (large, large, large, large - 1)))

stop_interpreting()
print(answer(numpy.array([2**62])))
"""


@pytest.mark.slow
def test_kernels_still_compile_when_numba_lacks_a_private_part(run, tmp_path, capfd):
    (tmp_path / "kernels.py").write_text(WITHOUT_INTERNALS)
    assert run() == ["2"]
    assert "so each process compiles anew" in capfd.readouterr().err
    assert not list(tmp_path.rglob("*.nbc"))
