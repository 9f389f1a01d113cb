"""MPS and LP files. HiGHS parses them; whatever it would pass over, or read as something else, is refused or mended."""

import re
import tempfile
from pathlib import Path
from typing import Any

import highspy

from truebid.formats.packing.model import Model
from truebid.formats.packing.normal_form import model_of
from truebid.formats.text import line_at
from truebid.mechanism.packing.numbers import LARGEST
from truebid.refusals import Invalid

_FLAGS = re.IGNORECASE | re.MULTILINE
_FIRST_WORD = re.compile(r"^[ \t]*([^\s\\*][a-z]*)", _FLAGS)
_LP_SENSE = re.compile(r"(max|min)(imi[sz]e|imum)?")
_SENSE = re.compile(r"^[ \t]*OBJSENSE\s+(MAX|MIN)\w*", _FLAGS)
_PULP_SENSE = re.compile(r"^\*SENSE:Max", _FLAGS)
_COLUMNS = re.compile(r"^[ \t]*COLUMNS[ \t]*\n(.*?)^[ \t]*[A-Z]+[ \t]*$", _FLAGS | re.DOTALL)
_NO_LAST_NUMBER = re.compile(r"^(?![ \t]*\*|.*MARKER|.*\$).*[ \t][^\s\d.+-]\S*[ \t]*$", _FLAGS)
_MESSAGE = re.compile(r"^(ERROR|WARNING): +(.*)(?:\n *--> .*:(\d+):\d+$)?", re.MULTILINE)
_OPTIONS = {
    "log_to_console": False,
    "small_matrix_value": 1e-12,  # the least that HiGHS allows
    "large_matrix_value": LARGEST,
    "infinite_cost": LARGEST,
}


def kind_of(text: str) -> str | None:
    """Tells "MPS" from "LP" by the first word outside comments."""
    first = _FIRST_WORD.search(text)
    word = first[1].lower() if first else ""
    return "MPS" if word in ("name", "rows", "objsense") else "LP" if _LP_SENSE.fullmatch(word) else None


def read(text: str, kind: str) -> Model:
    if kind == "MPS":
        _refuse_gaps(text)
        # On the same line as OBJSENSE, HiGHS understands MAX but takes MAXIMIZE for minimising.
        text = _SENSE.sub(lambda sense: f"OBJSENSE\n    {sense[1].upper()}", text)
    highs, warnings = _parse(text, kind)
    if highs.getModel().hessian_.dim_:
        raise Invalid("It is quadratic, but a packing program's is linear.", "the objective")
    if kind == "MPS" and _PULP_SENSE.search(text) and not _SENSE.search(text):
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    highs.ensureColwise()
    model = model_of(highs.getLp(), kind)
    model.notes += warnings
    return model


def _refuse_gaps(text: str) -> None:
    if not re.search(r"^[ \t]*ENDATA", text, _FLAGS):
        raise Invalid("This MPS file has no ENDATA line; was it cut short?")
    if (section := _COLUMNS.search(text)) and (found := _NO_LAST_NUMBER.search(text, *section.span(1))):
        raise Invalid("A line of COLUMNS must end with a coefficient.", line_at(text, found.start()))


def _parse(text: str, kind: str) -> tuple[Any, list[str]]:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    with tempfile.TemporaryDirectory() as folder:  # HiGHS reads only files, and tells their format by the suffix
        path, log = Path(folder, f"model.{kind.lower()}"), Path(folder, "log")
        path.write_text(text, "utf-8")
        for option, setting in (_OPTIONS | {"log_file": str(log)}).items():
            highs.setOptionValue(option, setting)
        status = highs.readModel(str(path))
        highs.setOptionValue("log_file", "")
        messages = _MESSAGE.findall(log.read_text("utf-8", "replace").replace(str(path), "the file"))
    for level, message, line in messages:
        place = f"line {line}" if line else ""
        if level == "ERROR":
            raise Invalid(f"This {kind} file cannot be read: {message[:300]}.", place)
        if message.endswith("ignored") or "same name" in message:
            raise Invalid(f"Mend this, or the model solved would not be the one written: {message[:300]}.", place)
    if status == highspy.HighsStatus.kError:
        raise Invalid(f"This {kind} file cannot be read.")
    return highs, [f"HiGHS warns{f' at line {line}' if line else ''}: {text[:300]}." for _, text, line in messages[:5]]
