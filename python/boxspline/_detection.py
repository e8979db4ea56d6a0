"""Finding cells."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _arguments, _core
from ._containers import is_lazy
from ._docstrings import with_shared_parameters
from ._layout import Axis, Layout
from ._pieces import Array, Place, core_image


class _Slabs:
    """Gives the core the slabs that it asks for: of a Dask array, whole layers of chunks, each computed once."""

    def __init__(self, arranged: Any) -> None:
        self._array = arranged
        self._edges = np.cumsum([0, *arranged.chunks[0]]) if is_lazy(arranged) else np.array([0, len(arranged)])
        self._held: tuple[int, int, _core.Image] | None = None

    def __call__(self, start: list[int], stop: list[int]) -> _core.Image:
        if self._held is None or start[0] < self._held[0] or stop[0] > self._held[1]:
            first, last = int(self._edges[self._edges <= start[0]][-1]), int(self._edges[self._edges >= stop[0]][0])
            pixels = np.asarray(self._array[first:last])
            if pixels.shape[-1] > 1:
                pixels = pixels.mean(-1, dtype=float, keepdims=True).astype(np.float32)
            whole = Place.of_whole(self._array.shape[:-1])
            self._held = first, last, core_image(pixels, whole._replace(start=(first, *whole.start[1:])))
        return self._held[2]


@with_shared_parameters
def detect_blobs(
    image: Any,
    min_radius: float,
    max_radius: float,
    *,
    dark: bool = False,
    threshold: float | None = None,
    spacing: Any = None,
    mask: Any = None,
    axes: Axis | Sequence[Axis] | None = None,
    channel_axis: Axis | None = None,
    workers: int | None = None,
    progress: _arguments.Progress | None = None,
) -> Array:
    """Find the centres and radii of round blobs, such as nuclei, in 2-D or 3-D.

    Channels are averaged. A Dask array is computed at once, in slabs.

    Parameters
    ----------
    {image}
    min_radius, max_radius : float
        The range of radii to search, from one pixel up.
    dark : bool, optional
        Whether the blobs are darker than their ground.
    threshold : float, optional
        The least response, in the image's units. By default a blob must stand out from the noise, and reach a
        quarter of the typical blob's response.
    {spacing}
    {selection}
    {running}

    Returns
    -------
    blobs : ndarray
        A row per blob, strongest first within each image of a batch: its centre as an index along each axis but
        the channels', such as (z, y, x), then its radius and its response. `spacing` applies to the radius alone.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> y, x = np.indices((64, 64))
    >>> disc = 100.0 * (np.hypot(y - 20, x - 40) < 8)
    >>> boxspline.detect_blobs(disc, 4, 16)[:, :3].round()
    array([[20., 40.,  8.]])
    """
    layout = Layout(image, axes, channel_axis)
    settings = (
        layout.shape,
        layout.spacing(spacing),
        _arguments.number("min_radius", min_radius),
        _arguments.number("max_radius", max_radius),
        bool(dark),
        _arguments.optional_number("threshold", threshold),
    )
    mask = layout.arranged_mask(mask)
    job = _arguments.job(workers, progress)
    tables: list[Array] = [np.empty((0, len(layout.places) + 2))]
    for index in np.ndindex(layout.batch_shape) if layout.image.size > 0 else ():
        slabs = _Slabs(layout.image[index]), None if mask is None else _Slabs(mask[index])
        try:
            rows = _core.detect(*settings, *slabs, job, 1 / math.prod(layout.batch_shape))
        except _core.BadInput as error:
            raise _arguments.reworded(error) from None
        rows = rows.reshape(-1, layout.dimension + 2)
        tables.append(np.hstack([np.broadcast_to(index, (len(rows), len(index))), rows]))
    if progress is not None:
        progress(1.0)
    return np.concatenate(tables)[:, [*layout.places, -2, -1]]
