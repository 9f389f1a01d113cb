"""Logs as lines of JSON on standard error. They hold no bid and no token, so no exception's message either."""

import asyncio
import json
import logging
import sys
import traceback
from contextlib import suppress
from contextvars import ContextVar
from datetime import UTC, datetime

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "color_message", "message"}


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = _line(record.levelname.lower(), record.getMessage().strip())
        if current := request_id.get():
            line["request_id"] = current
        line.update((name, field) for name, field in vars(record).items() if name not in _STANDARD_FIELDS)
        if record.exc_info and record.exc_info[0]:
            frames = traceback.extract_tb(record.exc_info[2])[-8:]
            line["error"] = record.exc_info[0].__name__
            line["at"] = " > ".join(f"{frame.filename}:{frame.lineno}" for frame in frames)
        return json.dumps(line, default=str)


class Journal:
    """Writes the lines of one turn of the event loop together. A write for each would slow every bid."""

    def __init__(self, message: str) -> None:
        self._message = message
        self._waiting: list[dict[str, object]] = []

    def add(self, fields: dict[str, object]) -> None:
        if not self._waiting:
            asyncio.get_running_loop().call_soon(self._write)
        self._waiting.append(fields)

    def _write(self) -> None:
        head, waiting, self._waiting = _line("info", self._message), self._waiting, []
        with suppress(OSError):  # a full disk must not stop the service as well
            sys.stderr.write("".join(json.dumps(head | fields) + "\n" for fields in waiting))


def _line(level: str, message: str) -> dict[str, object]:
    return {"time": datetime.now(UTC).isoformat(timespec="milliseconds"), "level": level, "message": message}


def _reword_unfinished_answers(record: logging.LogRecord) -> bool:
    """Log an unfinished answer as a warning. Uvicorn calls it an error, but downloads are broken off on purpose."""
    if record.msg == "ASGI callable returned without completing response.":
        record.msg, record.levelname = "A download was broken off", "WARNING"
    return True


def configure_logs() -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonLines())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("truebid").setLevel(logging.INFO)
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)  # it quotes the bytes that it cannot parse
    logging.getLogger("uvicorn.error").addFilter(_reword_unfinished_answers)
    logging.captureWarnings(True)
    logging.raiseExceptions = False
