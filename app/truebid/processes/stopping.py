"""Ends a process on time when it is told to stop."""

import logging
import os
import time
from threading import Thread

from truebid.service.context import Context

log = logging.getLogger(__name__)


def limit_stopping(context: Context, seconds: float) -> None:
    """Exit this long after the context began to stop, whatever still runs. Like a kill, that loses nothing."""

    def watch() -> None:
        while not context.stopping:
            time.sleep(0.25)
        time.sleep(seconds)
        log.warning("Stopped before all work had ended")
        os._exit(0)

    Thread(target=watch, daemon=True).start()
