"""Runs the verifier on anybody's file, in a process with little time and memory; and packs it for download."""

import asyncio
import io
import sys
import zipfile
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from anyio.to_thread import run_sync

from truebid.domain.strict_json import Document, compact
from truebid.limits import MEGABYTE
from truebid.refusals import TooLarge

MOST_BYTES, MOST_SECONDS = 16 * MEGABYTE, 15

_LONGEST_REPORT = 20_000


class Checked(NamedTuple):
    code: int
    """The verifier's: 0 if the file holds, 1 if a claim is false, and 2 if it is unreadable."""
    report: str


@cache
def verifier_archive() -> bytes:
    """Return the verifier as a file for `python3 verifier.pyz FILE`. One release always gives the same bytes."""
    sources = sorted((each for each in files("truebid.verifier").iterdir() if each.name.endswith(".py")), key=str)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for source in sources:
            archive.writestr(zipfile.ZipInfo(source.name), source.read_bytes())
    return packed.getvalue()


async def check(file: bytes, record: bytes | None, keys: Document) -> Checked:
    """Run the verifier on a file, and on its record if given. A signature must be by one of `keys`."""
    inputs = {"the file": file, "keys": compact(keys).encode()} | ({"the record": record} if record else {})
    with TemporaryDirectory(prefix="truebid-") as folder:
        for name, data in inputs.items():
            await run_sync(Path(folder, name).write_bytes, data)
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-X", "utf8", "-m", "truebid.processes.limited_verifier", str(MOST_SECONDS)),
            *inputs,
            cwd=folder,
            stdin=asyncio.subprocess.DEVNULL,
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.STDOUT,
        )
        try:
            report, _ = await process.communicate()
        finally:
            with suppress(ProcessLookupError):
                process.kill()
    if process.returncode not in (0, 1, 2):
        raise TooLarge(f"The check took more than {MOST_SECONDS} seconds. Download the verifier, and run it yourself.")
    return Checked(process.returncode, report.decode(errors="replace")[:_LONGEST_REPORT])
