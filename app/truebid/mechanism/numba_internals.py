"""Every use of Numba's private parts: faster calls between kernels, and a cache of machine code that heals itself.

pyproject.toml caps Numba's version for their sake. Should one be missing all the same, importing this module fails, and
`compiler` falls back on Numba's public interface.
"""

import logging
import pickle
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps
from numba.core.typing.templates import infer_global

from truebid.mechanism.kernel_parts import compilation

log = logging.getLogger(__name__)

# Kernels allocate nothing, so they can drop reference counting (`_nrt`), which would dominate their inner calls.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def let_kernels_call(name: Callable[..., Any], body: Callable[..., Any], inline: bool) -> object:
    """Make a call of `name` in machine code run `body`. Keep what is returned, since Numba holds it only weakly."""
    part = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=inline, **_OPTIONS)(body)
    template_for = part.get_call_template
    # Otherwise it is compiled once more for each literal, and each narrower integer, that is passed to it.
    part.get_call_template = lambda types, keywords: template_for(tuple(map(_widened, types)), keywords)
    infer_global(name, numba.types.Dispatcher(part))
    return part


def _widened(argument: Any) -> Any:
    return numba.int64 if isinstance(argument, numba.types.Integer) else argument


def cached_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use. The code is kept beside the source, else in the user's cache, else not at all."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # Numba found no writable folder
        dispatcher._cache = _HealingCache(function)
    # Numba comes to this only when the cache has nothing.
    dispatcher._compiler.compile = compilation()(dispatcher._compiler.compile)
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
    compilers = [Path(__file__).read_bytes(), Path(__file__).with_name("compiler.py").read_bytes()]
    return sha256(b"".join([*compilers, *with_kernels])).digest()
