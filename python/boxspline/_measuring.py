"""Takes an image through a filter whose result is another quantity, in floats, with channels of its own."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _arguments
from ._batches import groups_of
from ._containers import is_lazy
from ._filtering import Filter, run_piece
from ._layout import Layout
from ._pieces import Piece, Place


def float_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The type of a derivative or a response. Integers would round it, or lose its sign."""
    return np.dtype(np.float64 if dtype.kind == "f" and dtype.itemsize > 4 else np.float32)


def reach_of(layout: Layout, radius: Sequence[int], wraps: Sequence[bool]) -> list[int]:
    """Along an axis that wraps, a Dask array's chunks need all of it."""
    return [length if each else reach for length, reach, each in zip(layout.shape, radius, wraps, strict=True)]


def measure(
    image_filter: Filter,
    layout: Layout,
    mask: Any,
    channels: int,
    reach: Sequence[int],
    workers: int | None,
    progress: _arguments.Progress | None,
    maps: Sequence[Any] = (),
    tile_side: int = 1,
    map_blocks: Sequence[Any] = (),
) -> Any:
    """The result is arranged. Each of its channels is contiguous."""
    dtype = float_type(layout.image.dtype)
    if is_lazy(layout.image):
        from . import _dask

        chunking = _dask.Chunking.of(layout, reach, tile_side)
        map_blocks = [*map(chunking.blocks, maps), *map_blocks]
        threads = _dask.workers_per_block(workers, progress)
        return _dask.filter_blocks(image_filter, layout, chunking, mask, map_blocks, channels, dtype, threads)
    job = _arguments.job(workers, progress)
    result = np.moveaxis(np.empty((channels, *layout.image.shape[:-1]), dtype), 0, -1)
    place = Place.of_whole(layout.shape)
    for group in groups_of(layout):
        inputs = group.of(layout.image), group.of_optional(mask), [group.of(each) for each in maps]
        piece = Piece(*inputs, place, group.of(result), place)
        run_piece(image_filter, piece, job, group.share, group.first, layout.places)
    if progress is not None:
        progress(1.0)
    return result
