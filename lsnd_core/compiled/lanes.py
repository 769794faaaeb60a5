"""Sixteen 32-bit integers as one value, which LLVM maps onto whatever vector registers a machine has."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 16
_VECTOR = ir.VectorType(ir.IntType(32), LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_LANES = _LanesType("lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [row])


def _load(_: Any, table: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _LANES(table, row), emit


def _store(_: Any, table: Any, row: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(table, row, lanes), emit


def _fill(_: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, zeros = context.cast(builder, arguments[0], number, types.int32), _VECTOR(None)
        return builder.shuffle_vector(builder.insert_element(zeros, value, ir.IntType(32)(0)), zeros, zeros)

    return _LANES(number), emit


def _add(_: Any, left: Any, right: Any) -> Any:
    return _LANES(left, right), lambda context, builder, signature, pair: builder.add(*pair)


def _least(_: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, pair: Any) -> Any:
        return builder.select(builder.icmp_signed("<", *pair), *pair)

    return _LANES(left, right), emit


def _any_less(_: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, pair: Any) -> Any:
        bits = builder.bitcast(builder.icmp_signed("<", *pair), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(left, right), emit


load: Callable[[Any, int], Any] = intrinsic(_load)  # from a flat table, in rows of LANES
store: Callable[[Any, int, Any], None] = intrinsic(_store)
fill: Callable[[int], Any] = intrinsic(_fill)
add: Callable[[Any, Any], Any] = intrinsic(_add)
least: Callable[[Any, Any], Any] = intrinsic(_least)
any_less: Callable[[Any, Any], bool] = intrinsic(_any_less)
