"""Finding cells."""

import logging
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
    min_radius: float | None = None,
    max_radius: float | None = None,
    *,
    dark: bool = False,
    threshold: float | None = None,
    ellipses: bool = False,
    labels: bool = False,
    spacing: Any = None,
    mask: Any = None,
    axes: Axis | Sequence[Axis] | None = None,
    channel_axis: Axis | None = None,
    workers: int | None = None,
    progress: _arguments.Progress | None = None,
) -> Any:
    """Find the centres and the shapes of blobs, such as nuclei, in 2-D or 3-D.

    Channels are averaged. A Dask array is computed at once, in slabs.

    Parameters
    ----------
    {image}
    min_radius, max_radius : float, optional
        About the range of the radii, from one pixel up. By default it is taken from each image, and the logger
        ``boxspline`` is told at the level INFO.
    dark : bool, optional
        Whether the blobs are darker than their ground.
    threshold : float, optional
        The least response, in the image's units. By default a blob must stand out from the noise, and is
        judged against the image's typical blob.
    ellipses : bool, optional
        Whether to add columns for each blob's shape. In 2-D they are the two semi-axes and the longer one's angle, as
        `Ellipse` takes it. In 3-D they are the three semi-axes, longest first, and unit vectors along the first two.
    labels : bool, optional
        Whether to return a label image too.
    {spacing}
    {selection}
    {running}

    Returns
    -------
    blobs : ndarray
        A row per blob, strongest first within each image of a batch: its centre as an index along each axis but
        the channels', such as (z, y, x), then its radius and its response. `spacing` applies to all but the centre.
    labels : same kind as `image`, only if asked for
        Of uint32, without channels. Each ellipse holds its row's number, counted from 1, and the rest 0.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> y, x = np.indices((64, 64))
    >>> disc = 100.0 * (np.hypot(y - 20, x - 40) < 8)
    >>> boxspline.detect_blobs(disc, 4, 16)[:, :3].round()
    array([[20., 40.,  8.]])
    >>> blobs, labels = boxspline.detect_blobs(np.hypot((y - 30) / 5, (x - 30) / 15) < 1, ellipses=True, labels=True)
    >>> blobs[:, 4:6].round(), int(labels[30, 42]), int(labels[42, 30])
    (array([[15.,  5.]]), 1, 0)
    """
    if (min_radius is None) != (max_radius is None):
        raise TypeError("Give both min_radius and max_radius, or neither.")
    layout = Layout(image, axes, channel_axis)
    radii = (
        None
        if min_radius is None
        else (_arguments.number("min_radius", min_radius), _arguments.number("max_radius", max_radius))
    )
    settings = layout.spacing(spacing), radii, bool(dark), _arguments.optional_number("threshold", threshold)
    ellipses = _arguments.flag("ellipses", ellipses)
    mask = layout.arranged_mask(mask)
    job = _arguments.job(workers, progress)
    dimension, batch_axes = layout.dimension, len(layout.batch_shape)
    tables: list[Array] = [np.empty((0, batch_axes + 2 + dimension * (dimension + 2)))]
    drawn = np.zeros((*layout.image.shape[:-1], 1), np.uint32) if _arguments.flag("labels", labels) else None
    try:
        detection = _core.Detection(dimension, *settings)
        for index in np.ndindex(layout.batch_shape) if layout.image.size > 0 else ():
            slabs = _Slabs(layout.image[index]), None if mask is None else _Slabs(mask[index])
            found = detection.run(layout.shape, *slabs, job, 1 / math.prod(layout.batch_shape))
            if radii is None:
                logging.getLogger("boxspline").info("searched radii of %g to %g", found.min_radius, found.max_radius)
            if drawn is not None:
                place = Place.of_whole(layout.shape)
                own_mask = None if mask is None else core_image(np.asarray(mask[index]), place)
                detection.draw(found, 1 + sum(map(len, tables)), own_mask, core_image(drawn[index], place))
            rows = detection.rows(found).reshape(-1, tables[0].shape[1] - batch_axes)
            tables.append(np.hstack([np.broadcast_to(index, (len(rows), batch_axes)), rows]))
    except _core.BadInput as error:
        raise _arguments.reworded(error) from None
    if progress is not None:
        progress(1.0)

    table = np.concatenate(tables)
    first_axis = len(layout.places) + 2
    blobs = table[:, [*layout.places, first_axis - 2, first_axis - 1]]
    if ellipses:
        lengths, directions = np.hsplit(table[:, first_axis:], [dimension])
        blobs = np.hstack(
            [blobs, lengths, np.arctan2(directions[:, :1], directions[:, 1:2]) if dimension == 2 else directions[:, :6]]
        )
    return blobs if drawn is None else (blobs, layout.restored_map(drawn))
