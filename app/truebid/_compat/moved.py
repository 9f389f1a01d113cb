"""Lets a module or a name that has moved be imported from its old place under `truebid`, with a warning."""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from truebid._compat.names import MOVED

_PREFIX = "truebid."
_OLD_MODULES = frozenset(old.partition(":")[0] for old in MOVED)


def install() -> None:
    sys.meta_path.insert(0, _Finder())


def present_module(old: str) -> str:
    """The full name of today's module, given the old one's name within the package."""
    return f"{_PREFIX}{MOVED.get(old, old)}".removesuffix(".")


def present_value(old_module: str, name: str) -> Any:
    """What `name` of an old module is today. Raises `AttributeError` if that module never had it."""
    module, _, path = MOVED.get(f"{old_module}:{name}", f"{MOVED.get(old_module, old_module)}:{name}").partition(":")
    value: Any = import_module(f"{_PREFIX}{module}".removesuffix("."))
    for step in path.split("."):
        value = getattr(value, step)
    return value


def exported_names(old_module: str) -> list[str]:
    """What `import *` gives from an old module."""
    moved_out = [old.partition(":")[2] for old in MOVED if old.startswith(f"{old_module}:")]
    return [name for name in vars(import_module(present_module(old_module))) if not name.startswith("_")] + moved_out


def warn(old: str, present: str, stacklevel: int) -> None:
    warnings.warn(f"{old} is now {present}.", DeprecationWarning, stacklevel=stacklevel + 1)


class OldModuleLoader(Loader):
    """Makes a module that no longer has a file. Each of its names is looked up at its present place."""

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.partition(".")[2]
        present = import_module(present_module(old))

        def look_up(name: str) -> Any:
            if name == "__all__":
                return exported_names(old)
            if name == "__path__":
                raise AttributeError(name)
            return self.look_up(module, old, name)

        vars(module).update(__getattr__=look_up, __doc__=present.__doc__)
        warn(module.__name__, present.__name__, stacklevel=2)

    def look_up(self, module: ModuleType, old: str, name: str) -> Any:
        return present_value(old, name)


class _RemainingModuleLoader(SourceFileLoader):
    """Loads a module that still exists, and lets it also give the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        old = module.__name__.removeprefix(_PREFIX)

        def look_up(name: str) -> Any:
            moved_to = MOVED.get(f"{old}:{name}")
            # A module that became a package of the same name keeps its names, unless one is now a submodule's.
            if not moved_to and old in MOVED and not name.startswith("_"):
                is_submodule = PathFinder.find_spec(name, module.__path__)
                moved_to = None if is_submodule else f"{MOVED[old]}:{name}"
            if not moved_to:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            value = present_value(old, name)
            warn(f"{module.__name__}.{name}", _PREFIX + moved_to.replace(":", "."), stacklevel=2)
            return value

        vars(module)["__getattr__"] = look_up


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        old = name.removeprefix(_PREFIX)
        if old == name or old not in _OLD_MODULES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin:
            spec.loader = _RemainingModuleLoader(name, spec.origin)
            return spec
        return ModuleSpec(name, OldModuleLoader()) if old in MOVED else None
