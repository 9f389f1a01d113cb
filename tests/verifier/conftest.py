import json
import re
from types import SimpleNamespace

import pytest

from truebid.verifier.command import verify


@pytest.fixture
def check(tmp_path, capsys):
    """Verifies a record, given as a document or as bytes. `failed` holds the names of the checks that failed."""

    def run(record, receipt=None):
        path = tmp_path / "record.json"
        path.write_bytes(record if isinstance(record, bytes) else json.dumps(record).encode())
        code = verify(str(path), receipt)
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err, failed=set(re.findall(r"^(\w+) +FAILED$", out, re.M)))

    return run
