"""Starts `truebid` commands by forking a process that has imported Truebid, which saves about a second on each."""

import multiprocessing
import os
import sys

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(
    ["pytest", "tests.forking", "tests.loaded_kernels", "truebid.cli.main", "truebid.main", "uvicorn", "alembic"]
)


class Forked:
    """The part of `subprocess.Popen` that the rig uses."""

    def __init__(self, command, env, stderr):
        reading, writing = _context.Pipe(duplex=False)
        with reading, writing:
            self._process = _context.Process(target=_run, args=(command, env, writing, stderr.name))
            self._process.start()
            self.pid, self.stdout = self._process.pid, os.fdopen(os.dup(reading.fileno()), "rb")

    def kill(self):
        self._process.kill()

    def terminate(self):
        self._process.terminate()

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        assert self._process.exitcode is not None, "it did not end"
        return self._process.exitcode


def _run(command, environment, output, log_path):
    from truebid.cli.main import main

    os.dup2(output.fileno(), 1)
    os.dup2(os.open(log_path, os.O_WRONLY | os.O_APPEND), 2)
    output.close()
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = command
    main()
