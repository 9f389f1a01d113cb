"""Every route of the API and page of the console, found by importing them."""

import pkgutil
from collections import defaultdict
from importlib import import_module

from fastapi import APIRouter


def routes_in(package):
    modules = pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
    routers = [each for module in modules for each in vars(import_module(module.name)).values()]
    found = {id(route): route for router in routers if isinstance(router, APIRouter) for route in router.routes}
    return list(found.values())


API, PAGES = routes_in("truebid.api"), routes_in("truebid.console")


def method_of(route):
    (method,) = route.methods
    return method


def name_of(route):
    return f"{method_of(route)} {route.path}"


def path_of(route, auction):
    """Its path for this auction and its bidder "spare". Any other id is one of nothing."""
    kind = "record" if "download" in route.path else "goods"
    known = {"auction_id": auction.id, "bidder_id": auction.ids["spare"], "kind": kind}
    return route.path_format.format_map(defaultdict(lambda: "0" * 24, known))
