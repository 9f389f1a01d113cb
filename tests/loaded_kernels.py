"""Imported by the process that the tests' commands are forked from, so that no worker has to load the kernels."""

import truebid.processes.worker

truebid.processes.worker.compile_kernels()
