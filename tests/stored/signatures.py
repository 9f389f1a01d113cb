"""Lists the parameters of what a release offers: python -m tests.stored.signatures > signatures-VERSION.txt"""

import inspect
from importlib import import_module

from pydantic import BaseModel

MODULES = ("truebid", "truebid.documents", "truebid.refusals", "truebid.testing")


def parameters_of(thing):
    """In order. `*` marks one that is given by keyword only, and `=` one that can be left out."""
    if inspect.isclass(thing) and issubclass(thing, BaseModel):
        return [f"*{name}" + "=" * (not field.is_required()) for name, field in thing.model_fields.items()]
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:  # an exception that has the built-in constructor
        return []
    return [
        "*" * (each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD))
        + each.name
        + "=" * (each.default is not each.empty or each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD))
        for each in parameters
    ]


def offered(module):
    """Yields each public function and class, and each public method of those classes, with its name."""
    for name in getattr(module, "__all__", None) or vars(module):
        thing = getattr(module, name)
        if not name.startswith("_") and callable(thing) and thing.__module__.startswith("truebid"):
            yield name, thing
            for method, function in inspect.getmembers(thing, inspect.isfunction) if inspect.isclass(thing) else ():
                if not method.startswith("_") and function.__module__.startswith("truebid"):
                    yield f"{name}.{method}", function


if __name__ == "__main__":
    for module in MODULES:
        for name, thing in offered(import_module(module)):
            print(f"{module}:{name}", *parameters_of(thing))
