"""Measuring the directions of fibres."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _arguments, _core, _measuring
from ._batches import groups_of
from ._containers import container_of, is_lazy
from ._docstrings import with_shared_parameters
from ._layout import Axis, Layout
from ._pieces import Array, Piece, Place, core_image, distinct, optional_core_image
from ._snapshot import Snapshot


@dataclass(frozen=True, eq=False)
class Orientation:
    """What `orientation` finds. Each is a float32 image of the input's kind, without its channels.

    All are 0 at masked and non-finite pixels, and where the image is constant.

    The eigenvalues and the normal are measured when one of them is first read, so that they cost nothing otherwise.
    Until then the result refers to the image. If that was changed in place meanwhile, reading them raises a
    RuntimeError. They are None in a result that `orientation` did not make.

    Attributes
    ----------
    direction : same kind as the image
        The unit vector along the fibres, with a component for each of `axes`, in their order, on a last axis. Its
        last component that is not 0 is positive.
    coherence : same kind as the image
        From 0, where no direction stands out, to 1 on parallel fibres. A sheet in a volume has 0.
    angle : same kind as the image, or None
        The direction in radians from the last axis toward the one before it, from -pi/2 to pi/2. A volume has none.
    eigenvalues : same kind as the image
        The structure tensor's, in descending order on a last axis: the mean squared slope along each eigenvector, per
        unit of `spacing`. They are float64 if the image is.
    normal : same kind as the image, or None
        The unit vector across the sheets of a volume, in the form of `direction`. A plane has none.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> columns = np.tile([0.0, 0.0, 1.0, 1.0], (16, 4))
    >>> abs(boxspline.orientation(columns, 2).direction[8, 8]).tolist()
    [1.0, 0.0]
    """

    # A slot keeps the deferred results out of the fields and out of vars(), which callers unpack.
    __slots__ = ("__dict__", "__weakref__", "_deferred")

    direction: Any
    coherence: Any
    angle: Any

    @property
    def eigenvalues(self) -> Any:
        return self._read("eigenvalues")

    @property
    def normal(self) -> Any:
        return self._read("normal")

    def _read(self, name: str) -> Any:
        deferred = getattr(self, "_deferred", None)
        if isinstance(deferred, _Deferred):
            deferred = deferred.measure(self.coherence)
            object.__setattr__(self, "_deferred", deferred)
        return None if deferred is None else deferred.get(name)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_deferred": getattr(self, "_deferred", None)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class _Settings:
    """It must pickle, so that Dask can send it to its workers."""

    dimension: int
    sigma: float
    gradient_sigma: float | None
    spacing: tuple[float, ...]
    direction: Sequence[Sequence[float]]
    # The names of the results, and the number of components of each.
    results: dict[str, int]

    def core(self) -> _core.Orientation:
        return _core.Orientation(self.dimension, self.sigma, self.gradient_sigma, self.spacing, self.direction)

    def split(self, joined: Any) -> dict[str, Any]:
        """Views of the results that lie side by side on an array's last axis."""
        stops = np.cumsum(list(self.results.values()))
        return {
            name: joined[..., stop - self.results[name] : stop] for name, stop in zip(self.results, stops, strict=True)
        }

    def fill(
        self, results: dict[str, Array], at: Place, image: Array, mask: Any, place: Place, job: _core.Job, share: float
    ) -> None:
        # The core's vectors have x first.
        outputs = {
            name: core_image(each if name == "eigenvalues" else each[..., ::-1], at) for name, each in results.items()
        }
        self.core().run(core_image(image, place), optional_core_image(mask, place), job, share, **outputs)

    def verify(self, piece: Piece, job: _core.Job) -> None:
        pass

    def run(self, piece: Piece, job: _core.Job, share: float) -> None:
        self.fill(self.split(piece.output), piece.output_place, piece.image, piece.mask, piece.place, job, share)


def _measure(
    settings: _Settings, layout: Layout, mask: Any, workers: int | None, progress: _arguments.Progress | None
) -> dict[str, Any]:
    # Squared slopes need the range of the image's own type.
    wide = _measuring.float_type(layout.image.dtype)
    types = {name: wide if name == "eigenvalues" else np.dtype(np.float32) for name in settings.results}
    if is_lazy(layout.image):
        from . import _dask

        threads, core = _dask.workers_per_block(workers, progress), settings.core()
        chunking = _dask.Chunking.of(layout, core.radius(), core.tile_side())
        count, dtype = sum(settings.results.values()), np.result_type(*types.values())
        joined = _dask.filter_blocks(settings, layout, chunking, mask, (), count, dtype, threads)
        return {name: layout.restored_map(each.astype(types[name])) for name, each in settings.split(joined).items()}
    job = _arguments.job(workers, progress)
    results = {name: np.zeros((*layout.image.shape[:-1], n), types[name]) for name, n in settings.results.items()}
    place = Place.of_whole(layout.shape)
    for group in groups_of(layout):
        own = {name: group.of(each) for name, each in results.items()}
        settings.fill(own, place, group.of(layout.image), group.of_optional(mask), place, job, group.share)
    if progress is not None:
        progress(1.0)
    return {name: layout.restored_map(each) for name, each in results.items()}


@dataclass(frozen=True)
class _Deferred:
    """A call that is repeated for the eigenvalues and the normal. It holds only arrays and numbers, so it pickles."""

    settings: _Settings
    image: Snapshot
    mask: Any
    axes: tuple[int, ...]
    channel_axis: int | None
    workers: int | None

    def measure(self, like: Any) -> dict[str, Any]:
        if self.image.has_changed():
            raise RuntimeError(
                "image was changed after orientation measured it. Read eigenvalues or normal before, or pass a copy."
            )
        layout = Layout(self.image.pixels, self.axes, self.channel_axis)
        wanted = {"eigenvalues": 2} if layout.dimension == 2 else {"eigenvalues": 3, "normal": 3}
        mask = None if self.mask is None else np.broadcast_to(self.mask, (*layout.image.shape[:-1], 1))
        results = _measure(replace(self.settings, results=wanted), layout, mask, self.workers, None)
        container = container_of("coherence", like)
        return {name: container.map_like(each, range(each.ndim - 1)) for name, each in results.items()}


@with_shared_parameters
def orientation(
    image: Any,
    sigma: float,
    *,
    gradient_sigma: float | None = None,
    spacing: Any = None,
    mask: Any = None,
    axes: Axis | Sequence[Axis] | None = None,
    channel_axis: Axis | None = None,
    workers: int | None = None,
    progress: _arguments.Progress | None = None,
) -> Orientation:
    """Measure the direction of the fibres at each pixel, and how clearly it stands out, in 2-D or 3-D.

    The direction is the one along which the image changes least: the eigenvector of the structure tensor's smallest
    eigenvalue. The normal of sheets is that of the largest. The tensor is the mean over the channels.

    Parameters
    ----------
    {image}
    sigma : float
        The sigma of the window over which the direction is averaged. Take a fibre's width or more.
    gradient_sigma : float, optional
        The sigma of the smoothing before the gradient is taken. Raise it for thick fibres in noise. The default is
        the shortest side of a pixel.
    {spacing}
    {selection}
    {running}

    Returns
    -------
    found : Orientation
        The `direction`, the `coherence` and in 2-D the `angle`, as `Ellipse` takes them with the same `spacing`.
        Also the `eigenvalues`, and in 3-D the `normal`.

    Notes
    -----
    The coherence is ``(next - smallest) / (largest + smallest)``, of the eigenvalues; in 2-D the next is the largest.
    It does not depend on the contrast, so faint structure in the background has one too.

    The results keep the image's order of axes. If `axes` lists all of those in another order, transpose the results to
    that order before giving them to `Ellipse`, as for any map.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> y, x = np.indices((64, 64))
    >>> fibres = np.sin(y * np.cos(0.5) - x * np.sin(0.5))
    >>> found = boxspline.orientation(fibres, 3)
    >>> round(float(found.angle[32, 32]), 2), round(float(found.coherence[32, 32]), 2)
    (0.5, 1.0)
    >>> smoothed = boxspline.gaussian_filter(fibres, boxspline.Ellipse(6, 0.5, found.angle))
    """
    layout = Layout(image, axes, channel_axis)
    settings = _Settings(
        layout.dimension,
        _arguments.number("sigma", sigma),
        _arguments.optional_number("gradient_sigma", gradient_sigma),
        layout.spacing(spacing),
        layout.container.direction() if spacing is True and layout.axes == layout.pixel_axes else (),
        {"direction": 2, "coherence": 1, "angle": 1} if layout.dimension == 2 else {"direction": 3, "coherence": 1},
    )
    settings.core()
    mask = layout.arranged_mask(mask)
    results = _measure(settings, layout, mask, workers, progress)
    found = Orientation(results["direction"], results["coherence"], results.get("angle"))
    pixels = layout.container.pixels
    kept_mask = mask if mask is None or is_lazy(mask) else distinct(mask).copy()
    channels = next((axis for axis in range(pixels.ndim) if axis not in layout.pixel_axes), None)
    deferred = _Deferred(settings, Snapshot(pixels), kept_mask, layout.axes, channels, workers)
    object.__setattr__(found, "_deferred", deferred)
    return found
