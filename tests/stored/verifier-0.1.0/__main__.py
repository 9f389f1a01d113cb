"""Runs this folder with bare Python, wherever it was copied: `python3 -I verifier RECORD [--receipt R]`."""

import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

# Relative imports need a package. Making one of this folder keeps the folders around it off the import path.
package = sys.modules["truebid_verifier"] = ModuleType("truebid_verifier")
package.__path__ = [str(Path(__file__).parent)]
sys.exit(import_module("truebid_verifier.command").main())
