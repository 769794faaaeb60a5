"""Counters that several threads may change at once."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import intrinsic


def _atomic(operation: str) -> Callable[[Any, int], int]:
    def typed(_: Any, counter: Any, number: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            address = context.make_array(counter)(context, builder, arguments[0]).data
            value = context.cast(builder, arguments[1], number, types.int64)
            return builder.atomic_rmw(operation, address, value, "seq_cst")

        return types.int64(counter, number), emit

    compiled: Callable[[Any, int], int] = intrinsic(typed)
    return compiled


# Each takes an array of one 64-bit integer, changes it, and returns what it held before.
fetch_add = _atomic("add")
fetch_min = _atomic("min")
