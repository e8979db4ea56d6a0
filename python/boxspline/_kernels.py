"""Turns each way of giving a kernel into one of the core's forms."""

import enum
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from . import _arguments, _core
from ._layout import Layout
from ._pieces import Array, Place, core_image


@dataclass(frozen=True, eq=False)
class Ellipse:
    """A kernel given by two sigmas and the direction of the first. Each is a number, or an array with one per pixel.

    Parameters
    ----------
    major : float or array_like
        The sigma along the direction. It may be the smaller one, which in 3-D gives a sheet instead of a tube.
    minor : float or array_like
        The sigma across the direction.
    angle : float or array_like, optional
        The direction in radians, from the last axis toward the one before it. The default is 0.
    direction : array_like, optional
        The direction as a vector of any length, in the array's axis order, with its components on a last axis. A
        vector of 0 gives a ball of the smaller sigma.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> stripes = np.tile([0.0, 1.0], (8, 4))
    >>> along = boxspline.Ellipse(5, 0, angle=np.pi / 2)
    >>> np.allclose(boxspline.box_spline_filter(stripes, along), stripes)
    True
    """

    major: Any
    minor: Any
    angle: Any = None
    direction: Any = field(default=None, kw_only=True)


class Source(enum.Enum):
    """What a kernel's maps hold."""

    NONE = enum.auto()
    SIGMA = enum.auto()
    SCALES = enum.auto()
    SIGMA_PER_AXIS = enum.auto()
    MATRIX = enum.auto()
    ELLIPSE_BY_ANGLE = enum.auto()
    ELLIPSE_BY_DIRECTION = enum.auto()


@dataclass(frozen=True)
class Kernel:
    """A kernel without its maps, which travel beside it."""

    name: str
    form: _core.KernelForm
    source: Source = Source.NONE
    constant: tuple[float, ...] = ()

    @property
    def is_derived(self) -> bool:
        """Whether the core's map must be computed from the user's."""
        return self.source not in (Source.NONE, Source.SIGMA, Source.SCALES)

    def longest_axis(self, maps: Sequence[Any]) -> float:
        """A bound on the kernels' sigmas. Bad values are left for the core to report."""
        if self.source is Source.MATRIX:
            sizes = [abs(maps[0][..., :: math.isqrt(maps[0].shape[-1]) + 1].sum(-1, dtype=float)) ** 0.5]
        else:
            sizes = list(maps if self.source is Source.SIGMA_PER_AXIS else maps[:2])
        # Four boxes of length a have the sigma a / sqrt(6).
        factor = 6**-0.5 if self.source is Source.SCALES else 1
        largest = [float(size.max()) if size.size else 0 for size in sizes]
        return factor * max([0, *largest]) if all(map(math.isfinite, largest)) else math.inf

    def core_map(self, maps: Sequence[Array], place: Place, job: _core.Job) -> _core.Image | None:
        if not self.is_derived:
            return core_image(maps[0], place) if maps else None
        return core_image(self.covariances(maps, place, job), place)

    def covariances(self, maps: Sequence[Array], place: Place, job: _core.Job) -> Array:
        """The upper triangles, with x first."""
        dimension = len(place.start)
        last = dimension - 1
        pairs = [(last - i, last - j) for i in range(dimension) for j in range(i, dimension)]
        result = np.zeros((*maps[0].shape[:-1], len(pairs)))
        if self.source is Source.SIGMA_PER_AXIS:
            for axis, sigmas in enumerate(maps):
                self._require(np.isfinite(sigmas) & (sigmas >= 0), sigmas, place, "finite and not negative")
                np.square(sigmas[..., 0], out=result[..., pairs.index((axis, axis))], dtype=float)
        elif self.source is Source.MATRIX:
            matrices = maps[0]
            # A matrix that was computed in floats is symmetric only up to round-off.
            tolerance = 1e-5 * abs(matrices[..., :: dimension + 1].sum(-1, dtype=float))
            for component, (i, j) in enumerate(pairs):
                result[..., component] = matrices[..., i * dimension + j]
                if i != j:
                    skew = abs(result[..., component] - matrices[..., j * dimension + i])
                    is_symmetric = (skew <= tolerance) | ~np.isfinite(result[..., component] + tolerance)
                    self._require(is_symmetric[..., None], matrices, place, "symmetric")
        else:
            major, minor, orientation = (_parameter(each[..., ::-1], place) for each in maps)
            is_angle = self.source is Source.ELLIPSE_BY_ANGLE
            _core.ellipses_to_covariances(major, minor, orientation, is_angle, core_image(result, place), job)
        return result

    def _require(self, is_good: Array, values: Array, place: Place, quality: str) -> None:
        if not is_good.all():
            index = np.argwhere(~is_good)[0][:-1]
            value = values[tuple(index)].squeeze().tolist()
            # The core's order, which `reworded` expects.
            where = f" at pixel {(index + place.start)[::-1].tolist()}" if is_good.size > 1 else ""
            raise _core.BadInput(f"{self.name} is {value}{where}; it must be {quality}.")


def _is_constant(arranged: Any) -> bool:
    return isinstance(arranged, np.ndarray) and arranged.size > 0 and _distinct(arranged).size == arranged.shape[-1]


def _distinct(array: Array) -> Array:
    """A view without the copies that broadcasting made of the pixels."""
    return array[tuple(slice(1 if stride == 0 else None) for stride in array.strides[:-1])]


def _parameter(arranged: Array, place: Place) -> Any:
    return _distinct(arranged).astype(float).ravel().tolist() if _is_constant(arranged) else core_image(arranged, place)


def is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.generic) or getattr(value, "shape", None) == ()


def _of_widths(layout: Layout, name: str, widths: Any) -> tuple[Kernel, list[Any]]:
    """`widths` are sigmas, or full widths at half maximum if `name` is "fwhm"."""
    is_listed = isinstance(widths, tuple | list) or (isinstance(widths, np.ndarray) and widths.ndim == 1)
    if is_number(widths):
        per_axis = (_arguments.number(name, widths),) * layout.dimension
    elif not is_listed or len(widths) != layout.dimension:
        if isinstance(widths, tuple):
            raise ValueError(f"{name} has {len(widths)} values, but {layout.dimension} axes are filtered.")
        return Kernel(name, _core.KernelForm.sigma_image, Source.SIGMA), [layout.arranged_map(name, widths)]
    elif all(map(is_number, widths)):
        per_axis = tuple(_arguments.number(name, each) for each in widths)
    else:
        maps = [layout.arranged_map(name, each) for each in widths]
        return Kernel(name, _core.KernelForm.covariance_image, Source.SIGMA_PER_AXIS), maps
    return Kernel(name, _core.KernelForm.sigmas, constant=per_axis[::-1]), []


def _from_fwhm(kernel: Kernel, maps: list[Any]) -> tuple[Kernel, list[Any]]:
    """The name makes an error say what its value is."""
    sigmas = tuple(width / _core.fwhm_per_sigma for width in kernel.constant)
    scaled = [np.true_divide(each, _core.fwhm_per_sigma, dtype=float) for each in maps]
    return replace(kernel, name="The sigma that fwhm gives", constant=sigmas), scaled


def _of_ellipse(layout: Layout, ellipse: Ellipse) -> tuple[Kernel, list[Any]]:
    if layout.dimension == 1:
        raise ValueError("sigma is an Ellipse, which needs two or three axes to filter.")
    maps = [layout.arranged_map("major", ellipse.major), layout.arranged_map("minor", ellipse.minor)]
    if ellipse.direction is None:
        source = Source.ELLIPSE_BY_ANGLE
        maps.append(layout.arranged_map("angle", 0 if ellipse.angle is None else ellipse.angle))
    elif ellipse.angle is None:
        source = Source.ELLIPSE_BY_DIRECTION
        maps.append(layout.arranged_map("direction", ellipse.direction, (layout.dimension,)))
    else:
        raise ValueError("The Ellipse has both an angle and a direction; give one.")
    return Kernel("The Ellipse's covariance", _core.KernelForm.covariance_image, source), maps


def kernel_of(layout: Layout, sigma: Any, covariance: Any, scales: Any, sigma_name: str) -> tuple[Kernel, list[Any]]:
    """The kernel and its arranged maps."""
    if (sigma is not None) + (covariance is not None) + (scales is not None) != 1:
        raise TypeError(
            "Give the kernel in exactly one way: as sigma, covariance, fwhm (Gaussian) or scales (box spline)."
        )
    if scales is not None:
        if layout.dimension != 2:
            raise ValueError(f"scales serves two axes, but {layout.dimension} are filtered.")
        return Kernel("scales", _core.KernelForm.scale_image, Source.SCALES), [
            layout.arranged_map("scales", scales, (4,))
        ]
    if covariance is not None:
        kernel = Kernel("covariance", _core.KernelForm.covariance_image, Source.MATRIX)
        maps = [layout.arranged_map("covariance", covariance, (layout.dimension,) * 2)]
    elif isinstance(sigma, Ellipse):
        if sigma_name != "sigma":
            raise TypeError(f"{sigma_name} is an Ellipse, whose axes are sigmas; give it as sigma.")
        kernel, maps = _of_ellipse(layout, sigma)
    else:
        kernel, maps = _of_widths(layout, sigma_name, sigma)
        return (kernel, maps) if sigma_name == "sigma" else _from_fwhm(kernel, maps)
    if not all(map(_is_constant, maps)):
        return kernel, maps
    # The core has a faster path for one kernel than for a map that repeats it.
    one_pixel = Place.of_whole((1,) * layout.dimension)
    pixels = [_distinct(each).reshape((*one_pixel.whole_stop, -1)) for each in maps]
    constant = tuple(kernel.covariances(pixels, one_pixel, _core.Job(1, None)).ravel().tolist())
    return Kernel(kernel.name, _core.KernelForm.covariance, constant=constant), []
