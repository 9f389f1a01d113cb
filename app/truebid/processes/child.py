"""The other end of `children.Child`: reads a job from standard input, and writes what it yields to standard output.

Its arguments are modules to import before the job arrives.
"""

import gc
import logging
import os
import pickle
import select
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from threading import Lock, Thread

from truebid.logs import configure_logs, request_id
from truebid.processes.children import HEARTBEAT
from truebid.refusals import Refusal
from truebid.service.context import Context


def main() -> None:
    output, sending = os.fdopen(os.dup(1), "wb"), Lock()
    os.dup2(2, 1)  # a library that prints must not garble the answer

    def send(item: object) -> None:
        with sending:
            pickle.dump(item, output)
            output.flush()

    configure_logs()
    try:
        for module in sys.argv[1:]:
            import_module(module)
        select.select([sys.stdin], [], [])  # a spare process waits here, for any length of time
        Thread(target=_beat, args=(send,), daemon=True).start()
        settings, request, niceness, job, arguments = pickle.load(sys.stdin.buffer)
        request_id.set(request)
        context = Context(settings)
        Thread(target=_listen, args=(context,), daemon=True).start()
        os.nice(niceness)
        gc.freeze()  # heavy work makes millions of objects, and no cycles worth looking for so often
        gc.set_threshold(200_000)
        try:
            for item in job(context, *arguments):
                send(item)
            send(StopIteration)
        except Refusal as refusal:
            send(refusal)
    except (BrokenPipeError, EOFError, pickle.UnpicklingError):
        pass  # the parent is gone
    except Exception:
        logging.getLogger("truebid.processes.child").exception("A job failed")
    finally:
        os._exit(0)


def _beat(send: Callable[[object], None]) -> None:
    with suppress(BrokenPipeError):
        while True:
            send(HEARTBEAT)
            time.sleep(0.5)


def _listen(context: Context) -> None:
    while os.read(0, 4096):
        context.wake_worker()
    os._exit(0)


if __name__ == "__main__":
    main()
