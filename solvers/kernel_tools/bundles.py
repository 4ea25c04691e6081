"""Named arrays that kernels pass to each other as one pointer.

numba passes a NamedTuple of arrays as seven words an array, in every call. In a search made of many
small functions that takes most of the time to compile, and much of the time to run. In compiled
code a bundle's array can only be indexed, from 0 up, and measured with `len`.
"""

import hashlib
import operator
from dataclasses import fields
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
    unbox,
)

_WORDS_A_FIELD = 3  # an address or a number, and the lengths of up to two axes
_WORD = ir.IntType(64)


class Bundle:
    """The base of a frozen dataclass whose fields kernels read by name.

    A field is a contiguous array of one or two axes, a `lone_record`, an int or a float.
    """

    _numba_type_: Any
    _address: int

    def __post_init__(self) -> None:
        values = {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]
        words = np.zeros((len(values), _WORDS_A_FIELD), np.int64)
        for row, value in zip(words, values.values(), strict=True):
            _describe(value, row)
        kinds = tuple((name, _type_of(value)) for name, value in values.items())
        vars(self).update(
            _words=words,
            _address=words.ctypes.data,
            _numba_type_=_BundleType(type(self).__name__, kinds),
        )


def lone_record(kind: np.dtype) -> Any:
    """A record of zeros, with attributes in Python too, that shares no cache line with another."""
    return np.zeros(2 + 128 // kind.itemsize, kind).view(np.recarray)[0]


def _describe(value: Any, row: Any) -> None:
    if isinstance(value, np.ndarray):
        assert value.flags.c_contiguous
        row[: 1 + value.ndim] = value.ctypes.data, *value.shape
    elif isinstance(value, np.void):
        row[0] = value.base.ctypes.data  # type: ignore[attr-defined]
    else:
        row.view(type(value))[0] = value


class _BundleType(numba.types.Type):
    """A bundle as numba knows it: the name and type of each field."""

    def __init__(self, title: str, kinds: tuple[tuple[str, Any], ...]) -> None:
        self.kinds = dict(kinds)
        digest = hashlib.sha256(repr([(name, str(kind)) for name, kind in kinds]).encode())
        super().__init__(f"{title}_{digest.hexdigest()[:12]}")


class _ArrayType(numba.types.Type):
    """An array in a bundle."""

    def __init__(self, item: Any, axes: int) -> None:
        self.item = item
        self.axes = axes
        digest = hashlib.sha256(str(item).encode())
        super().__init__(f"array{axes}_{digest.hexdigest()[:12]}")


def _type_of(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return _array_type(value.dtype, value.ndim)
    if isinstance(value, np.void):
        return _array_type(value.dtype, 1).item
    return numba.typeof(value)


@cache
def _array_type(item: np.dtype, axes: int) -> _ArrayType:
    """numba takes far longer to describe a record than a small plant takes to search."""
    return _ArrayType(numba.from_dtype(item), axes)


@register_model(_BundleType)
@register_model(_ArrayType)
class _WordsModel(models.PrimitiveModel):
    """In compiled code a bundle, or one of its arrays, is the address of its words."""

    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@infer_getattr
class _BundleFields(AttributeTemplate):
    """Tells numba the type of a bundle's field."""

    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:
        return bundle.kinds.get(name)


@unbox(_BundleType)
def _unbox(_kind: _BundleType, bundle: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(bundle, "_address")
    pointer = context.pyapi.long_as_voidptr(address)
    context.pyapi.decref(address)
    return NativeValue(context.builder.bitcast(pointer, _WORD.as_pointer()))


def _word(builder: Any, words: Any, offset: int, kind: Any = _WORD) -> Any:
    address = builder.bitcast(builder.gep(words, [_WORD(offset)]), kind.as_pointer())
    value = builder.load(address)
    # The words never change, so a loop need read them only once.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@lower_getattr_generic(_BundleType)
def _read_field(context: Any, builder: Any, bundle: _BundleType, words: Any, name: str) -> Any:
    first = _WORDS_A_FIELD * list(bundle.kinds).index(name)
    if isinstance(bundle.kinds[name], _ArrayType):
        return builder.gep(words, [_WORD(first)])
    return _word(builder, words, first, context.get_value_type(bundle.kinds[name]))


@type_callable(len)
def _type_length(_context: Any) -> Any:
    return lambda array: numba.int64 if isinstance(array, _ArrayType) else None


@type_callable(operator.getitem)
def _type_reading(_context: Any) -> Any:
    return lambda array, index: array.item if isinstance(array, _ArrayType) else None


@type_callable(operator.setitem)
def _type_writing(_context: Any) -> Any:
    return lambda array, index, value: numba.void if isinstance(array, _ArrayType) else None


@lower_builtin(len, _ArrayType)
def _length(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return _word(builder, arguments[0], 1)


@lower_builtin(operator.getitem, _ArrayType, numba.types.Any)
def _read_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _item_address(context, builder, signature, arguments)
    return context.unpack_value(builder, signature.args[0].item, address)


@lower_builtin(operator.setitem, _ArrayType, numba.types.Any, numba.types.Any)
def _write_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    item = signature.args[0].item
    address = _item_address(context, builder, signature, arguments)
    value = context.cast(builder, arguments[2], signature.args[2], item)
    if isinstance(item, numba.types.Record):
        # numba's own assignment copies a record byte by byte.
        cgutils.raw_memmove(builder, address, value, _WORD(1), _WORD(item.size))
    else:
        context.pack_value(builder, item, value, address)
    return context.get_dummy_value()


def _item_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, index_type = signature.args[:2]
    words, index = arguments[:2]
    if array.axes == 1:
        position = context.cast(builder, index, index_type, numba.int64)
    else:
        row, column = (
            context.cast(builder, builder.extract_value(index, axis), index_type[axis], numba.int64)
            for axis in range(2)
        )
        position = builder.add(builder.mul(row, _word(builder, words, 2)), column)
    data = _word(builder, words, 0, context.get_data_type(array.item).as_pointer())
    return builder.gep(data, [position], inbounds=True)
