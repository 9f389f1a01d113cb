"""The other end of `offload.Child`: reads a job from standard input, and writes what it yields to standard output."""

import logging
import os
import pickle
import sys
from threading import Thread

from truebid.logs import configure_logs, request_id
from truebid.refusals import Refusal
from truebid.service.context import Context

_NICENESS = 3


def main() -> None:
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library that prints must not garble the answer
    configure_logs()
    try:
        settings, request, job, arguments = pickle.load(sys.stdin.buffer)
        request_id.set(request)
        context = Context(settings)
        Thread(target=_listen, args=(context,), daemon=True).start()
        os.nice(_NICENESS)
        try:
            for item in job(context, *arguments):
                pickle.dump(item, output)
                output.flush()
            pickle.dump(StopIteration, output)
        except Refusal as refusal:
            pickle.dump(refusal, output)
        output.flush()
    except (BrokenPipeError, EOFError, pickle.UnpicklingError):
        pass  # the parent is gone
    except Exception:
        logging.getLogger("truebid.processes.child").exception("A job failed")
    os._exit(0)


def _listen(context: Context) -> None:
    while os.read(0, 4096):
        context.wake_worker()
    os._exit(0)


if __name__ == "__main__":
    main()
