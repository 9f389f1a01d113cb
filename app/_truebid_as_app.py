"""Lets `import app` mean Truebid, as it did in release 0.1, wherever nobody else has an `app`.

Python imports this at every start, through truebid_as_app.pth, so it loads nothing until `app` is asked for. Its finder
comes last. A real package named `app` would hide a project's own that is installed later or has no `__init__.py`.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec


class _Finder:
    def find_spec(self, name: str, path: object = None, target: object = None) -> "ModuleSpec | None":
        if name.partition(".")[0] != "app":
            return None
        from truebid._compat.as_app import find_spec

        return find_spec(name)


sys.meta_path.append(_Finder())
