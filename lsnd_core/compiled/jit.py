"""How kernels are compiled, and the fixed-size records that they work in.

A record is passed as one pointer and its arrays lie at constant offsets, so calls between kernels cost
next to nothing. Pages of a record that a small case never touches are never given memory.
"""

from collections.abc import Callable
from functools import cache
from itertools import accumulate
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin, get_type_hints

import numba
import numba.extending
import numpy as np
from numpy.typing import NDArray

from lsnd_core.compiled.cache import cache_for

Indices = NDArray[np.uint16]  # Unsigned, which spares each look-up its test for a negative index.
Flags = NDArray[np.uint8]  # numba has no arrays of booleans inside records.

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Record = TypeVar("_Record")
# Without numba's runtime a kernel counts no references, and one that allocates fails to compile.
_OPTIONS = {"error_model": "numpy", "_nrt": False}


def kernel(function: _Function) -> _Function:
    """Compile a function that only other kernels call."""
    compiled = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    return cast(_Function, compiled)


def entry(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    compiled._cache = cache_for(function)  # what numba's own cache=True sets
    return cast(_Function, compiled)


def _as_int(_: Any, number: Any) -> Any:
    return numba.int64(number), lambda context, builder, _, given: context.cast(
        builder, given[0], number, numba.int64
    )


# A number as a signed 64-bit integer. numba's int() keeps a narrow type, and compiles callees again for it.
as_int: Callable[[Any], int] = numba.extending.intrinsic(_as_int)


def new(record: type[_Record]) -> _Record:
    """A zeroed record with the fields that the class annotates."""
    return new_array(record, 1)[0]


def new_array(record: type[_Record], length: int) -> list[_Record]:
    return cast(list[_Record], np.zeros(length, _layout(cast(Any, record))))


@cache
def _layout(record: type) -> np.dtype[Any]:
    fields: list[Any] = []
    for name, hint in get_type_hints(record, include_extras=True).items():
        if get_origin(hint) is Annotated:  # Annotated[array type, *shape]
            array, *shape = get_args(hint)
            fields.append((name, _element(array), tuple(shape)))
        else:
            fields.append((name, hint if hint in (int, float, bool, np.uint64) else _layout(hint)))
    # numba rejects nested records that numpy has aligned, so we start each field on a word ourselves.
    names, formats = [field[0] for field in fields], [np.dtype([field])[0] for field in fields]
    *offsets, size = accumulate((-(-form.itemsize // 8) * 8 for form in formats), initial=0)
    return np.dtype((np.record, {"names": names, "formats": formats, "offsets": offsets, "itemsize": size}))


def _element(array: Any) -> Any:
    """The scalar type inside NDArray[...], however this numpy spells the alias."""
    last = get_args(array)[-1]
    return _element(last) if get_args(last) else last
