"""How kernels are compiled, and the two machine operations that they need beyond plain Python."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can drop reference counting (`_nrt`), which would dominate their inner calls.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile on first use. The machine code is kept beside the source, else in the user's cache, else not at all."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # Numba found no writable folder
        return cast(Function, numba.njit(**_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """A part of a kernel, which only compiled code may call. It compiles faster, having no entry from Python."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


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


Factors = tuple[int, int, int, int]

compare_products: Callable[[Factors, Factors], int] = intrinsic(_compare_products)
"""In a kernel: the sign of the difference between two products of non-negative words, exact in 256 bits."""

prefetch: Callable[[Any, int], None] = intrinsic(_prefetch)
"""In a kernel: start to load array[index], so that a scan in rank order does not wait for memory."""
