"""Gives the package its name of release 0.1, `app`. `_truebid_as_app` brings such imports here."""

import sys
from importlib import import_module, util
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from truebid._compat.moved import OldModuleLoader, present_module
from truebid._compat.names import MOVED


def find_spec(name: str) -> ModuleSpec | None:
    if name != "app" and not _is_ours(sys.modules.get("app")):
        return None
    try:
        spec = util.find_spec(present_module(name.partition(".")[2]))
    except ModuleNotFoundError:
        return None
    if spec and name.endswith(".__main__"):  # `python -m` runs the code itself
        return util.spec_from_file_location(name, spec.origin)
    return spec and ModuleSpec(name, _Loader(), is_package=spec.submodule_search_locations is not None)


def _is_ours(package: ModuleType | None) -> bool:
    """In a clone, Python takes the source root `app/` for a namespace package."""
    source_root = Path(__file__).resolve().parents[2]
    folders = {Path(folder).resolve() for folder in getattr(package, "__path__", ())}
    return isinstance(getattr(package, "__loader__", None), _Loader) or folders == {source_root}


class _Loader(OldModuleLoader):
    def look_up(self, module: ModuleType, old: str, name: str) -> Any:
        is_package = "__path__" in vars(module)
        if is_package and f"{old}:{name}" not in MOVED and name[0] != "_" and find_spec(f"{module.__name__}.{name}"):
            return import_module(f"{module.__name__}.{name}")
        return super().look_up(module, old, name)
