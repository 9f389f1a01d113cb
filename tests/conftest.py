import json
import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from app.cli.main import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def truebid(monkeypatch, capfd):
    """Runs the command line in this process, which is quicker than `run_truebid`."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["truebid", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capfd.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err=err, json=lambda: json.loads(out))

    return run
