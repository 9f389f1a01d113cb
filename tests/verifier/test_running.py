"""The verifier runs as `truebid verify`, and from a copy of its folder with nothing installed."""

import ast
import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, run_truebid
from tests.verifier.records import replaced, sample

SOURCE = ROOT / "app" / "truebid" / "verifier"


@pytest.fixture
def files(tmp_path):
    """A true, a false and an unreadable record, in the order of their exit codes."""
    records = [sample("network"), replaced(sample("network"), ("outcomes", 0, "payment"), "0.01"), {}]
    for code, record in enumerate(records):
        (tmp_path / f"{code}.json").write_text(json.dumps(record))
    return [tmp_path / f"{code}.json" for code in range(3)]


@pytest.fixture
def bare(tmp_path):
    """The command that runs a copy, with no site packages."""
    return [sys.executable, "-I", "-S", shutil.copytree(SOURCE, tmp_path / "my copy.1")]


@pytest.mark.slow
@pytest.mark.parametrize("code", [0, 1, 2])
def test_a_bare_copy_and_the_command_say_the_same(truebid, bare, files, tmp_path, code):
    arguments = [files[code], "--receipt", sample("network")["outcomes"][1]["receipt"]]
    copy = subprocess.run([*bare, *arguments], capture_output=True, text=True, cwd=tmp_path)
    installed = truebid("verify", *arguments)
    assert installed.code == code
    assert (copy.returncode, copy.stdout, copy.stderr) == (code, installed.out, installed.err)


@pytest.mark.slow
def test_the_record_can_come_through_a_pipe(bare, files):
    assert subprocess.run([*bare, "-"], input=files[0].read_bytes(), capture_output=True).returncode == 0


@pytest.mark.slow
def test_a_false_record_exits_1_even_if_nobody_reads_the_verdicts(bare, files):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*bare, files[1]], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.mark.slow
def test_a_name_that_the_console_cannot_encode_is_escaped(files):
    done = run_truebid("verify", files[1], env={"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 1
    assert 'bidder "Zo\\xeb"' in done.stdout


@pytest.mark.slow
def test_the_command_loads_no_numerical_library_and_no_code_that_made_the_record(files):
    done = run_truebid("verify", files[0], env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "truebid.verifier.checks" in loaded
    assert not loaded & {"numpy", "numba", "highspy", "truebid.formats", "truebid.service", "truebid.settings"}


@pytest.mark.slow
def test_it_imports_only_the_standard_library_and_itself():
    nodes = [node for path in SOURCE.glob("*.py") for node in ast.walk(ast.parse(path.read_text()))]
    froms = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    names = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    names |= {node.module for node in froms if node.level == 0}
    assert {name.partition(".")[0] for name in names} <= sys.stdlib_module_names
    assert {node.level for node in froms} == {0, 1}
