"""Compiles kernels with Numba."""

import logging
import threading
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic, overload

from truebid.mechanism import kernel_parts

log = logging.getLogger(__name__)

_OPTIONS = {"nogil": True, "error_model": "numpy"}

_lock = threading.Lock()
_kernels: dict[Callable[..., Any], Callable[..., Any]] = {}
_known_parts: dict[Callable[..., Any], object] = {}


def machine_code(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return the kernel as a function that is compiled, or loaded from the cache, when it is first called."""
    with _lock:
        if function not in _kernels:
            for part in (kernel_parts.parts.keys() | _BODIES.keys()) - _known_parts.keys():
                _known_parts[part] = _let_kernels_call(
                    part, _BODIES.get(part, part), kernel_parts.parts.get(part, True)
                )
            _kernels[function] = _compile(function)
        return _kernels[function]


def _plainly_let_kernels_call(name: Callable[..., Any], body: Callable[..., Any], inline: bool) -> object:
    return overload(name, jit_options=_OPTIONS, strict=False)(lambda *_: body)


def _plain_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    return numba.njit(**_OPTIONS)(function)  # type: ignore[no-any-return]


try:
    from truebid.mechanism import numba_internals

    numba_internals.let_kernels_call(lambda: 0, lambda: 0, False)  # these fail now if they would fail later
    numba_internals.cached_kernel(_plain_kernel)
    _let_kernels_call, _compile = numba_internals.let_kernels_call, numba_internals.cached_kernel
except (ImportError, AttributeError, TypeError) as error:
    log.warning("Numba %s is not supported (%s), so each process compiles anew.", numba.__version__, error)
    _let_kernels_call, _compile = _plainly_let_kernels_call, _plain_kernel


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
_BODIES: dict[Callable[..., Any], Callable[..., Any]] = {
    kernel_parts.compare_products: lambda left, right: _wide_comparison(left, right),
    kernel_parts.prefetch: lambda array, index: _load_ahead(array, index),
}
"""What machine code runs in place of these functions' Python."""
