"""Starts `truebid` commands and their children by forking a process that has imported Truebid.

That saves one to four seconds on each.
"""

import multiprocessing
import os
import sys
from multiprocessing import forkserver
from multiprocessing.connection import Connection
from types import SimpleNamespace

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(
    [
        *("pytest", "uvicorn", "alembic", "tests.forking", "tests.loaded_kernels"),
        *("truebid.cli.main", "truebid.main", "truebid.processes.child"),
    ]
)


class _Process:
    """The part of `subprocess.Popen` that the rig and `truebid.processes.launching` use."""

    def __init__(self, target, *arguments):
        self._process = _context.Process(target=target, args=arguments)
        self._process.start()
        self.pid = self._process.pid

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


class Forked(_Process):
    """A command. Unless `real_children`, its child processes are forked too, and so are not its descendants."""

    def __init__(self, command, env, stderr, real_children, prepare):
        reading, writing = _context.Pipe(duplex=False)
        with reading, writing:
            super().__init__(_run_command, command, env, writing, stderr.name, real_children, prepare)
            self.stdout = os.fdopen(os.dup(reading.fileno()), "rb")


class _ForkedChild(_Process):
    def __init__(self, command, pass_fds, **_):
        (its_input, our_input), (our_output, its_output) = _context.Pipe(duplex=False), _context.Pipe(duplex=False)
        log, lifeline = Connection(os.dup(2)), Connection(os.dup(*pass_fds))
        with its_input, our_input, our_output, its_output, log, lifeline:
            super().__init__(_run_child, dict(os.environ), its_input, its_output, log, lifeline)
            self.stdin = os.fdopen(os.dup(our_input.fileno()), "wb", buffering=0)
            self.stdout = os.fdopen(os.dup(our_output.fileno()), "rb", buffering=0)


def _run_command(command, environment, output, log_path, real_children, prepare):
    from truebid.cli.main import main

    os.dup2(output.fileno(), 1)
    os.dup2(os.open(log_path, os.O_WRONLY | os.O_APPEND), 2)
    output.close()
    if not real_children:
        _fork_children()
    if prepare:
        prepare()
    _begin(main, command, environment)


def _run_child(environment, stdin, stdout, stderr, lifeline):
    from truebid.processes import child

    for number, connection in enumerate((stdin, stdout, stderr)):
        os.dup2(connection.fileno(), number)
        connection.close()
    sys.stdin = os.fdopen(0, closefd=False)
    _fork_children()
    _begin(child.main, ["child"], environment)


def _fork_children():
    from truebid.processes import launching

    forkserver._forkserver.ensure_running = lambda: None  # so this process uses the one that it was forked from
    launching.subprocess = SimpleNamespace(Popen=_ForkedChild, PIPE=None)


def _begin(main, arguments, environment):
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = arguments
    main()
