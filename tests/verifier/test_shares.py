"""In a new interpreter each, since only a process with one thread forks."""

import json
import subprocess
import sys

import psutil
import pytest

from tests.rig import eventually, is_gone

PROGRAM = """
import json, os, sys, time
from truebid.verifier import shares
shares._cores, parent = lambda: 3, os.getpid()
def work(share, count):
    for key in range(share, 300, count):
        if sys.argv[1] == "dying" and key == 100 and os.getpid() != parent:
            os._exit(1)
        time.sleep(0.5 * (sys.argv[1] == "slow"))
        yield key, os.getpid() - parent
print(json.dumps(shares.shared_out(work, 5)))
"""


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "done_here"), [("sound", []), ("dying", list(range(1, 300, 3)))])
def test_every_share_is_done_even_if_its_process_dies(kind, done_here):
    found = json.loads(subprocess.check_output([sys.executable, "-c", PROGRAM, kind]))
    assert sorted(map(int, found)) == list(range(300)) and len(set(found.values())) == 3
    assert [key for key in range(300) if found[str(key)] == 0] == done_here


@pytest.mark.slow
def test_the_processes_end_with_a_killed_parent():
    parent = psutil.Popen([sys.executable, "-c", PROGRAM, "slow"])
    children = eventually(lambda: len(found := parent.children()) == 3 and found)
    parent.kill()
    parent.wait()
    assert eventually(lambda: all(map(is_gone, children)), seconds=20)
