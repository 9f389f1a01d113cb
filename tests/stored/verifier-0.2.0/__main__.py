"""Runs this folder with bare Python, wherever it was copied or zipped: `python3 -I verifier FILE`."""

import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

# Relative imports need a package. Making one of this folder keeps the folders around it off the import path.
package = sys.modules["truebid_verifier"] = ModuleType("truebid_verifier")
package.__path__ = [str(Path(__file__).parent)]
sys.exit(import_module("truebid_verifier.main").main())
