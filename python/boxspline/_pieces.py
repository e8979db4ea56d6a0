"""Hands arranged NumPy arrays, which may be pieces of larger ones, to the core."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core

Array = NDArray[Any]
Index = tuple[int, ...]


class Place(NamedTuple):
    """The index of an array's first pixel, and the extent of the image that it is a piece of."""

    start: Index
    whole_start: Index
    whole_stop: Index

    @classmethod
    def of_whole(cls, shape: Index) -> "Place":
        return cls((0,) * len(shape), (0,) * len(shape), shape)


class Piece(NamedTuple):
    """The same piece of some images of a batch, whose axes come first. The inputs reach beyond the output by a halo."""

    image: Array
    mask: Array | None
    maps: Sequence[Array]
    place: Place
    output: Array
    output_place: Place


def core_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The type in which the core works on this one."""
    if dtype.kind == "b":
        return np.dtype(np.uint8)
    if dtype.kind == "f" and dtype.char not in "fd":
        return np.dtype(np.float32 if dtype.itemsize < 4 else np.float64)
    return dtype if dtype.isnative else dtype.newbyteorder("=")


def suits_core(array: Array, place: Place) -> bool:
    """Whether the core can work on the array in place: each image's pixels must be evenly spaced in reading order."""
    flags = array.flags
    if not flags.aligned or array.dtype != core_type(array.dtype):
        return False
    if flags.c_contiguous:
        return True
    expected, pixel_axes = None, slice(-2, -2 - len(place.start), -1)
    for length, stride in zip(array.shape[pixel_axes], array.strides[pixel_axes], strict=True):
        if length > 1:
            if stride <= 0 or expected not in (None, stride):
                return False
            expected = stride * length
    return True


def core_image(array: Array, place: Place) -> _core.Image:
    """The array itself if it suits the core, or else a copy."""
    if array.dtype.kind == "b":
        array = array.view(np.uint8)
    if not suits_core(array, place):
        # A mask that all images share is copied once.
        once = distinct(array, array.ndim - len(place.start) - 1)
        array = np.broadcast_to(np.array(once, core_type(array.dtype), order="C"), array.shape)
    return _core.Image(array, *place)


def distinct(array: Array, axes: int = -1) -> Array:
    """A view without the copies that broadcasting made along its first `axes`: by default, all but the last."""
    return array[tuple(slice(1 if stride == 0 else None) for stride in array.strides[:axes])]


def core_parameter(array: Array, place: Place) -> _core.Image:
    """A map's array where it lies, with any strides. Only a type that the core lacks is converted."""
    if not array.flags.aligned or array.dtype != core_type(array.dtype):
        array = np.broadcast_to(np.array(distinct(array), core_type(array.dtype)), array.shape)
    return _core.Image(array, *place)


def optional_core_image(array: Array | None, place: Place) -> _core.Image | None:
    return None if array is None else core_image(array, place)
