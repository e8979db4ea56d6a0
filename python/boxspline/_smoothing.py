"""Smoothing with a kernel per pixel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from . import _arguments, _core, _measuring
from ._containers import is_lazy
from ._docstrings import with_shared_parameters
from ._filtering import filter_eagerly
from ._kernels import Kernel, is_constant, is_number, kernel_of
from ._layout import Axis, Layout
from ._pieces import Piece, Place, core_image, distinct, optional_core_image

BOUNDARY_OF_MODE = {
    "reflect": _core.Boundary.reflect,
    "mirror": _core.Boundary.mirror,
    "nearest": _core.Boundary.nearest,
    "wrap": _core.Boundary.wrap,
    "constant": _core.Boundary.zero,
    "ignore": _core.Boundary.ignore,
    "zero": _core.Boundary.zero,
    "grid-mirror": _core.Boundary.reflect,
    "grid-wrap": _core.Boundary.wrap,
    "grid-constant": _core.Boundary.zero,
}


_ORIENTED_FORMS = (_core.KernelForm.matrix_image, _core.KernelForm.angle_image, _core.KernelForm.direction_image)


class Separable(NamedTuple):
    """SciPy's further options. Lists have x first."""

    quantity: _core.Quantity
    order: Sequence[int]
    truncate: float
    radius: Sequence[int | None]
    boundaries: Sequence[_core.Boundary]
    cval: float


class Extras(NamedTuple):
    """Our own options of the Gaussian. The weights and the labels travel after the kernel's maps."""

    precise: bool
    keep_variance: bool
    fill: bool
    has_weights: bool
    has_labels: bool


@dataclass(frozen=True)
class Smoothing:
    dimension: int
    kernel: Kernel
    spacing: tuple[float, ...]
    direction: Sequence[Sequence[float]]
    max_sigma: float
    boundary: _core.Boundary
    iterations: int
    shape: _core.KernelShape
    scatter: bool
    separable: Separable | None = None
    extras: Extras | None = None

    def core(self) -> _core.Smoothing:
        core = _core.Smoothing(
            self.dimension,
            self.kernel.name,
            self.kernel.form,
            self.kernel.constant,
            self.kernel.width_per_sigma,
            self.spacing,
            self.direction,
            self.max_sigma,
            self.boundary,
            self.iterations,
            self.shape,
            self.scatter,
        )
        if self.extras is not None:
            core.set_extras(*self.extras)
        if self.separable is not None:
            core.set_separable(*self.separable)
        return core

    def wraps(self) -> list[bool]:
        """For each axis, in the array's order."""
        boundaries = [self.boundary] * self.dimension if self.separable is None else self.separable.boundaries[::-1]
        return [boundary is _core.Boundary.wrap for boundary in boundaries]

    def _split(self, maps: Sequence[Any]) -> tuple[list[Any], Any, Any]:
        """The kernel's maps, the weights and the labels."""
        of_kernel = list(maps)
        labels = of_kernel.pop() if self.extras and self.extras.has_labels else None
        weights = of_kernel.pop() if self.extras and self.extras.has_weights else None
        return of_kernel, weights, labels

    def bounded_for(self, layout: Layout, maps: Sequence[Any]) -> "Smoothing":
        """A Dask array needs a `max_sigma`, from which the overlap of its chunks follows."""
        of_kernel = self._split(maps)[0]
        if not is_lazy(layout.image) or not of_kernel or self.max_sigma < math.inf:
            return self
        if (longest := self.kernel.longest_axis(of_kernel)) == math.inf:
            name = self.kernel.name
            raise ValueError(f"{name} holds a value that is not finite. With max_sigma=, the error names its pixel.")
        return replace(self, max_sigma=longest)

    def with_one_covariance(self, maps: Sequence[Any]) -> "Smoothing":
        """Takes the kernel from maps that repeat it, since the core has a faster path for one."""
        pixel = Place.of_whole((1,) * self.dimension)
        core_map = self.kernel.core_map([distinct(each).reshape((*pixel.whole_stop, -1)) for each in maps], pixel)
        constant = tuple(self.core().one_covariance(core_map))
        return replace(self, kernel=Kernel(self.kernel.name, _core.KernelForm.covariance, constant))

    def verify(self, piece: Piece, job: _core.Job) -> None:
        maps, *selection = self._split(piece.maps)
        if maps:
            self.core().verify_map(self.kernel.core_map(maps, piece.place), job)
        if len(maps) < len(piece.maps):
            mask, weights, labels = (optional_core_image(each, piece.place) for each in (piece.mask, *selection))
            _core.verify_selection(mask, weights, labels, job)

    def run(self, piece: Piece, job: _core.Job, share: float) -> None:
        maps, *selection = self._split(piece.maps)
        mask, weights, labels = (optional_core_image(each, piece.place) for each in (piece.mask, *selection))
        image, output = core_image(piece.image, piece.place), core_image(piece.output, piece.output_place)
        self.core().run(image, self.kernel.core_map(maps, piece.place), mask, weights, labels, output, job, share)


def without_unsmoothed_axes(image: Any, sigma: Any, axes: Any, channel_axis: Any) -> tuple[Any, Any]:
    """SciPy's users leave an axis of a 4-D or 5-D array alone by giving it a sigma of 0."""
    is_listed = isinstance(sigma, tuple | list) or (isinstance(sigma, np.ndarray) and sigma.ndim == 1)
    if axes is None and channel_axis is None and is_listed and len(sigma) == getattr(image, "ndim", 0) > 3:
        axes = [axis for axis, each in enumerate(sigma) if not is_number(each) or each != 0] or [len(sigma) - 1]
        sigma = tuple(sigma[axis] for axis in axes)
    return sigma, axes


def smoothing_of(
    shape: _core.KernelShape,
    image: Any,
    *,
    sigma: Any,
    covariance: Any,
    mode: str,
    spacing: Any,
    axes: Any,
    channel_axis: Axis | None,
    fwhm: Any = None,
    scales: Any = None,
    iterations: int = 1,
    scatter: bool = False,
    max_sigma: float | None = None,
) -> tuple[Smoothing, Layout, list[Any]]:
    """Checks a call's arguments. Gives its settings, the image's layout and the kernel's arranged maps."""
    if fwhm is not None and sigma is not None:
        raise TypeError("sigma and fwhm each give the kernel; give one.")
    sigma, sigma_name = (sigma, "sigma") if fwhm is None else (fwhm, "fwhm")
    sigma, axes = without_unsmoothed_axes(image, sigma, axes, channel_axis)
    layout = Layout(image, axes, channel_axis)
    kernel, maps = kernel_of(layout, sigma, covariance, scales, sigma_name)
    # As in ITK, covariances are then in physical space.
    is_physical = spacing is True and layout.axes == layout.pixel_axes
    smoothing = Smoothing(
        layout.dimension,
        kernel,
        layout.spacing(spacing),
        layout.container.direction() if is_physical else (),
        math.inf if max_sigma is None else _arguments.number("max_sigma", max_sigma),
        _arguments.choice("mode", mode, BOUNDARY_OF_MODE),
        _arguments.count("iterations", iterations),
        shape,
        _arguments.flag("scatter", scatter),
    )
    if kernel.form in _ORIENTED_FORMS and all(map(is_constant, maps)):
        smoothing, maps = smoothing.with_one_covariance(maps), []
    smoothing.core()
    return smoothing, layout, maps


def smooth(
    smoothing: Smoothing,
    layout: Layout,
    maps: list[Any],
    mask: Any,
    output: Any,
    workers: int | None,
    progress: _arguments.Progress | None,
) -> Any:
    mask = layout.arranged_mask(mask)
    if not is_lazy(layout.image):
        return filter_eagerly(smoothing, layout, mask, maps, output, workers, progress)

    from . import _dask

    smoothing = smoothing.bounded_for(layout, maps)
    core = smoothing.core()
    wraps = all(smoothing.wraps())
    reach = core.radius() if wraps else _measuring.reach_of(layout, core.radius(), smoothing.wraps())
    # What scatters around the edge comes from tiles that a periodic halo would put in other places.
    chunking = (
        _dask.Chunking.whole(layout)
        if wraps and smoothing.scatter
        else _dask.Chunking.of(layout, reach, core.tile_side(), wraps=wraps)
    )
    map_blocks = [chunking.blocks(each) for each in maps]
    return _dask.filter_lazily(smoothing, layout, chunking, mask, map_blocks, output, workers, progress)


@with_shared_parameters
def box_spline_filter(
    image: Any,
    sigma: Any = None,
    *,
    covariance: Any = None,
    scales: Any = None,
    iterations: int = 1,
    mode: str = "reflect",
    max_sigma: float | None = None,
    spacing: Any = None,
    mask: Any = None,
    axes: Axis | Sequence[Axis] | None = None,
    channel_axis: Axis | None = None,
    output: Any = None,
    workers: int | None = None,
    progress: _arguments.Progress | None = None,
) -> Any:
    """Smooth with a box spline, a Gaussian-like kernel, that may differ from pixel to pixel.

    Each pixel becomes the mean under its own kernel. The method is that of Chaudhury, Muñoz-Barrutia and Unser.

    Parameters
    ----------
    {image}
    {kernel}
    {mode}
    {max_sigma}
    scales : array_like, optional
        Instead of `sigma`, in 2-D, the lengths in pixels of the boxes at the angles 0, 45, 90 and 135 degrees, on a
        last axis.
    iterations : int, optional
        From 1 to 100. More make the kernel more Gaussian, with the same covariance.
    {spacing}
    {selection}
    {output}
    {running}

    Returns
    -------
    smoothed : same kind as `image`
        Masked and non-finite pixels are copied.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> image = np.random.default_rng(0).normal(size=(64, 64))
    >>> sigmas = np.linspace(0, 4, 64)  # sharp on the left, blurred on the right
    >>> smoothed = boxspline.box_spline_filter(image, sigmas)
    >>> np.array_equal(smoothed[:, 0], image[:, 0]), bool(smoothed[:, -1].std() < 0.2)
    (True, True)
    """
    call = smoothing_of(
        _core.KernelShape.box_spline,
        image,
        sigma=sigma,
        covariance=covariance,
        scales=scales,
        iterations=iterations,
        mode=mode,
        max_sigma=max_sigma,
        spacing=spacing,
        axes=axes,
        channel_axis=channel_axis,
    )
    return smooth(*call, mask, output, workers, progress)
