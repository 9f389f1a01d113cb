"""Finds a command's child processes, also those that were forked for it and so are not its descendants."""

from contextlib import suppress

import psutil


def children_of(command):
    """A forked child has the same parent as its command, and writes to the same log."""
    if command.real_children or not command.forks:
        return command.children
    process = psutil.Process(command.process.pid)
    log = _log_of(process)
    return [other for other in process.parent().children() if other != process and _log_of(other) == log]


def _log_of(process):
    with suppress(psutil.Error):
        return next((file.path for file in process.open_files() if file.fd == 2), None)
