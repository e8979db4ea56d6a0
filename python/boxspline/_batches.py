"""Cuts a batch into the groups of images that the core gets in one call."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ._layout import Layout
from ._pieces import Array, Index

# A group is copied if the core cannot work on it in place, so its size is bounded. It still fills dozens of workers.
_VALUES_PER_GROUP = 1 << 25


class Group(NamedTuple):
    """Neighbouring images of a batch, and their share of all its images."""

    slices: tuple[slice, ...]
    share: float

    @property
    def first(self) -> Index:
        return tuple(part.start for part in self.slices)

    def of(self, arranged: Any) -> Array:
        """Keeps all axes. It is a view, unless the array is lazy."""
        return np.asarray(arranged[self.slices])

    def of_optional(self, arranged: Any) -> Array | None:
        return None if arranged is None else self.of(arranged)


def groups_of(layout: Layout, *, single_images: bool = False) -> Iterator[Group]:
    """In reading order. An empty image has none."""
    if layout.image.size == 0:
        return
    shape = layout.batch_shape
    room = 1 if single_images else _VALUES_PER_GROUP * math.prod(shape) // layout.image.size
    # The last axes are taken whole, for as long as they fit.
    sides = [min(max(room // math.prod(shape[axis + 1 :]), 1), length) for axis, length in enumerate(shape)]
    for numbers in np.ndindex(*(math.ceil(length / side) for length, side in zip(shape, sides, strict=True))):
        slices = tuple(
            slice(number * side, min((number + 1) * side, length))
            for number, side, length in zip(numbers, sides, shape, strict=True)
        )
        yield Group(slices, math.prod(part.stop - part.start for part in slices) / math.prod(shape))
