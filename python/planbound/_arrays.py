"""Turns the caller's data into the library's buffers, and the library's buffers into arrays. Nothing is misread."""

import numbers
import operator
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import numpy.typing
from numpy.typing import DTypeLike, NDArray

from ._native import ffi

ArrayLike: TypeAlias = numpy.typing.ArrayLike | Sequence[Any]
"""NumPy's own alias would not let a type checker pass rows that mix ints with floats."""
Doubles: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.uint32]
Shape: TypeAlias = Sequence[int | None]
"""The size wanted along each axis, or None for any."""

_EXACT = 2**53
_LARGEST_INDEX = 2**32 - 1


def _at(name: str, position: Sequence[int]) -> str:
    return name + "".join(f"[{index}]" for index in position)


def _as_array(name: str, data: ArrayLike) -> NDArray[Any]:
    if type(data) is np.ndarray:
        return data
    if hasattr(data, "_mask") and np.ma.isMaskedArray(data) and np.ma.is_masked(data):
        raise ValueError(f"{name} has masked entries: fill them, with an infinite cost to forbid a choice")
    try:
        return np.asarray(data)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array of numbers") from error


def _check_one_by_one(name: str, array: NDArray[Any]) -> None:
    """Refuses what is not a number, and a whole number that a double would round."""
    for position, value in np.ndenumerate(array):
        if not isinstance(value, numbers.Real | Decimal | np.bool_):
            raise ValueError(f"{_at(name, position)} is {value!r}, not a number")
        number: Any = value
        try:
            whole = int(number)
        except (ValueError, OverflowError):
            continue  # NaN and the infinities are the library's to judge.
        if abs(whole) > _EXACT and whole == number and (whole.bit_length() > 1023 or int(float(whole)) != whole):
            raise ValueError(f"{_at(name, position)} is a whole number that a double cannot hold exactly")


def _to_doubles(name: str, data: ArrayLike) -> Doubles:
    array = _as_array(name, data)
    kind = array.dtype.kind
    if kind == "O":
        _check_one_by_one(name, array)
    elif kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    elif not isinstance(data, np.ndarray) or array.itemsize > (8 if kind == "f" else 4):
        large = np.isfinite(array) & ((array >= np.float64(_EXACT)) | (array <= -np.float64(_EXACT)))
        if large.any():
            # NumPy may have rounded already, where a list or a frame mixes whole numbers with others.
            source: Any = data
            exact = source.astype(object) if hasattr(source, "astype") else source
            _check_one_by_one(name, np.asarray(exact, dtype=object))
    array = array.astype(np.float64, order="C", copy=False)
    return array if array.flags.aligned else array.copy()


def _fit(name: str, array: NDArray[Any], shape: Shape | None) -> NDArray[Any]:
    """Checks the shape. One number stands for a full array of it, where the shape is known."""
    if shape is None or array.shape == tuple(shape):
        return array
    known = [size for size in shape if size is not None]
    if array.ndim == 0 and len(known) == len(shape):
        return np.full(known, array)
    if array.shape == (0,) and shape and not shape[0]:
        return array.reshape([size or 0 for size in shape])
    if array.ndim != len(shape) or any(size not in (None, has) for size, has in zip(shape, array.shape, strict=True)):
        wanted = ", ".join("any" if size is None else str(size) for size in shape)
        raise ValueError(f"{name} has shape {array.shape}, but must have shape ({wanted})")
    return array


def doubles(name: str, data: ArrayLike, shape: Shape | None = None) -> Doubles:
    """Row-major doubles: the caller's own array if it is that already."""
    return _fit(name, _to_doubles(name, data), shape)


def optional(name: str, data: ArrayLike | None, shape: Shape) -> Doubles | None:
    """As `doubles`, where None stands for the library's default."""
    return None if data is None else doubles(name, data, shape)


def indices(name: str, data: ArrayLike, shape: Shape | None = None) -> Indices:
    """Row-major 32-bit indices."""
    array = _as_array(name, data)
    if array.dtype != np.uint32:
        if array.dtype.kind not in "iu":
            array = _to_doubles(name, array)
        bad = (array < 0) | (array > _LARGEST_INDEX)
        if array.dtype.kind == "f":
            bad |= array != np.floor(array)
        if bad.any():
            position = tuple(np.argwhere(bad)[0])
            raise ValueError(f"{_at(name, position)} is {array[position]}, not a whole number from 0 to 2^32 - 1")
    array = array.astype(np.uint32, order="C", copy=False)
    return _fit(name, array if array.flags.aligned else array.copy(), shape)


def square(name: str, data: ArrayLike, rank: int = 2) -> Doubles:
    """Doubles of shape n x n, or n x n x n."""
    array = doubles(name, data, [None] * rank)
    return _fit(name, array, [len(array)] * rank)


def count(name: str, value: Any, bits: int = 64) -> int:
    """A whole number for an unsigned argument."""
    try:
        whole = operator.index(value)
    except TypeError:
        whole = -1
    if not 0 <= whole < 2**bits:
        raise ValueError(f"{name} is {value!r}, not a whole number from 0 to 2^{bits} - 1")
    return whole


def real(name: str, value: float) -> float:
    """A number for a double argument."""
    return value if type(value) is float else float(doubles(name, value, ()))


def sizes(name: str, values: Sequence[int]) -> list[int]:
    """The sizes of some indices."""
    return [count(f"{name}[{at}]", value) for at, value in enumerate(values)]


class _Memory:
    """The base of an array that the library owns. It keeps the owner alive."""

    def __init__(self, owner: object, interface: dict[str, Any]) -> None:
        self.owner = owner
        self.__array_interface__ = interface


def view(owner: object, pointer: Any, shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """A read-only array over the library's memory, with no copy."""
    if not pointer:
        return np.empty(shape, dtype)
    address = int(ffi.cast("uintptr_t", pointer))
    interface = {"version": 3, "data": (address, True), "shape": shape, "typestr": np.dtype(dtype).str}
    return np.asarray(_Memory(owner, interface))


def pointer_to(array: Doubles | Indices | None) -> Any:
    """A typed pointer, which keeps the array alive. cffi checks its type against the header."""
    if array is None:
        return ffi.NULL
    return ffi.from_buffer("double[]" if array.dtype.kind == "f" else "uint32_t[]", array)
