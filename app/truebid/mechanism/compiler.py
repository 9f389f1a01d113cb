"""Compiles kernels with Numba, and keeps their machine code in a cache that heals itself."""

import logging
import pickle
import re
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.registry import CPUDispatcher
from numba.core.serialize import dumps
from numba.core.typing.templates import infer_global
from numba.extending import intrinsic

from truebid.mechanism import compiled

log = logging.getLogger(__name__)

# Kernels allocate nothing, so they can drop reference counting (`_nrt`), which would dominate their inner calls.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}

_lock = threading.Lock()
_dispatchers: dict[Callable[..., Any], Callable[..., Any]] = {}
_known_parts: dict[Callable[..., Any], Callable[..., Any]] = {}


def machine_code(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compiles on first use. The code is kept beside the source, else in the user's cache, else not at all."""
    with _lock:
        if function not in _dispatchers:
            for part in compiled.parts.keys() - _known_parts.keys():
                _let_kernels_call(part, part, compiled.parts[part])
            _dispatchers[function] = _dispatcher(function)
        return _dispatchers[function]


def _let_kernels_call(name: Callable[..., Any], body: Callable[..., Any], inline: bool = True) -> None:
    """In machine code, a call of `name` runs `body`. Having no entry from Python, that compiles faster."""
    part = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=inline, **_OPTIONS)(body)
    template_for = part.get_call_template
    # Otherwise it is compiled once more for each literal, and each narrower integer, that is passed to it.
    part.get_call_template = lambda types, keywords: template_for(tuple(map(_widened, types)), keywords)
    infer_global(name, numba.types.Dispatcher(part))
    _known_parts[name] = part  # the type holds it only weakly


def _widened(argument: Any) -> Any:
    return numba.int64 if isinstance(argument, numba.types.Integer) else argument


def _dispatcher(function: Callable[..., Any]) -> Callable[..., Any]:
    dispatcher: CPUDispatcher = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # Numba found no writable folder
        dispatcher._cache = _HealingCache(function)
    # Numba comes to this only when the cache has nothing.
    dispatcher._compiler.compile = compiled.compilation()(dispatcher._compiler.compile)
    return dispatcher  # type: ignore[no-any-return]


class _HealingCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = _digest_of_kernels(Path(function.__code__.co_filename).parent)
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):  # a full disk only costs the next process a compilation
            super().save_overload(signature, result)


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Damaged files count as absent, and so are written anew. Damaged machine code would crash, hence its digest."""

    def save(self, key: Any, data: Any) -> None:
        pickled = dumps((self._source_stamp, key, data))
        super().save(key, (sha256(pickled).digest(), pickled))

    def load(self, key: Any) -> Any:
        try:
            if (found := super().load(key)) is None:
                return None
            digest, pickled = found
            if sha256(pickled).digest() != digest:
                raise ValueError("wrong digest")
            stamp, saved_key, data = pickle.loads(pickled)
        except Exception as error:  # unpickling rubbish can raise anything
            log.warning("The cache of %s is damaged (%s); compiling again", self._index_name, type(error).__name__)
            with suppress(OSError):
                self.flush()
            return None
        # Numba writes the index first, so after a crash it can point to an older file.
        return data if (stamp, saved_key) == (self._source_stamp, key) else None


@cache
def _digest_of_kernels(folder: Path) -> bytes:
    """Numba watches only a kernel's own file, but its machine code includes what it calls in the files beside it."""
    sources = [path.read_bytes() for path in sorted(folder.glob("*.py"))]
    with_kernels = [source for source in sources if re.search(rb"@(kernel|subroutine|inlined)", source)]
    return sha256(b"".join([Path(__file__).read_bytes(), *with_kernels])).digest()


def _compare_products(_context: Any, left: Any, right: Any) -> Any:
    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(256), ir.IntType(64)
        products = []
        for factors in arguments:
            product = wide(1)
            for place in range(4):
                product = builder.mul(product, builder.zext(builder.extract_value(factors, place), wide))
            products.append(product)
        above, below = (builder.zext(builder.icmp_unsigned(test, *products), word) for test in "><")
        return builder.sub(above, below)

    four = numba.types.UniTuple(numba.int64, 4)
    return numba.int64(four, four), generate


def _prefetch(_context: Any, array: Any, index: Any) -> Any:
    def generate(target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = builder.gep(target.make_array(array)(target, builder, arguments[0]).data, [arguments[1]])
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], shape)
        builder.call(function, [builder.bitcast(address, pointer), flag(0), flag(3), flag(1)])

    return numba.void(array, numba.int64), generate


_wide_comparison, _load_ahead = intrinsic(_compare_products), intrinsic(_prefetch)
_let_kernels_call(compiled.compare_products, lambda left, right: _wide_comparison(left, right))
_let_kernels_call(compiled.prefetch, lambda array, index: _load_ahead(array, index))
