"""Turns each way of giving a kernel into one of the core's forms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _arguments, _core
from ._layout import Layout
from ._pieces import Array, Place, core_parameter, distinct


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


@dataclass(frozen=True)
class Kernel:
    """A kernel without its maps, which travel beside it."""

    name: str
    form: _core.KernelForm
    constant: tuple[float, ...] = ()
    # In the core's order, each parameter that is the same at all pixels, and None for each that has a map.
    parameters: tuple[tuple[float, ...] | None, ...] = ()

    @property
    def width_per_sigma(self) -> float:
        return _core.fwhm_per_sigma if self.name == "fwhm" else 1

    def _with_constants(self, maps: Sequence[Any]) -> list[Any]:
        remaining = iter(maps)
        return [next(remaining) if constant is None else constant for constant in self.parameters]

    def longest_axis(self, maps: Sequence[Any]) -> float:
        """A bound on the kernels' sigmas. Bad values are left for the core to report."""
        sizes = [np.array(each) if isinstance(each, tuple) else each for each in self._with_constants(maps)]
        if self.form is _core.KernelForm.matrix_image:
            sizes = [abs(maps[0][..., :: math.isqrt(maps[0].shape[-1]) + 1].sum(-1, dtype=float)) ** 0.5]
        elif self.form in (_core.KernelForm.angle_image, _core.KernelForm.direction_image):
            sizes = sizes[:2]
        # Four boxes of length a have the sigma a / sqrt(6).
        width_per_sigma = 6**0.5 if self.form is _core.KernelForm.scale_image else self.width_per_sigma
        largest = [float(size.max()) if size.size else 0 for size in sizes]
        return max([0, *largest]) / width_per_sigma if all(map(math.isfinite, largest)) else math.inf

    def core_map(self, maps: Sequence[Array], place: Place) -> list[Any]:
        # Reversing a direction, or the elements of a matrix, puts x first.
        step = 1 if self.form is _core.KernelForm.scale_image else -1
        return self._with_constants([core_parameter(each[..., ::step], place) for each in maps])


def is_constant(arranged: Any) -> bool:
    return isinstance(arranged, np.ndarray) and arranged.size > 0 and distinct(arranged).size == arranged.shape[-1]


def _of_maps(name: str, form: _core.KernelForm, maps: list[Any]) -> tuple[Kernel, list[Any]]:
    """A parameter that is constant beside one that varies needs no map."""
    if all(map(is_constant, maps)):
        return Kernel(name, form, parameters=(None,) * len(maps)), maps
    constants = [tuple(distinct(each).astype(float).ravel()[::-1]) if is_constant(each) else None for each in maps]
    return Kernel(name, form, parameters=tuple(constants)), [each for each in maps if not is_constant(each)]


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
        return _of_maps(name, _core.KernelForm.sigma_image, [layout.arranged_map(name, widths)])
    elif all(map(is_number, widths)):
        per_axis = tuple(_arguments.number(name, each) for each in widths)
    else:
        maps = [layout.arranged_map(name, each) for each in widths[::-1]]
        return _of_maps(name, _core.KernelForm.sigma_image_per_axis, maps)
    return Kernel(name, _core.KernelForm.sigmas, constant=per_axis[::-1]), []


def _of_ellipse(layout: Layout, ellipse: Ellipse) -> tuple[Kernel, list[Any]]:
    if layout.dimension == 1:
        raise ValueError("sigma is an Ellipse, which needs two or three axes to filter.")
    maps = [layout.arranged_map("major", ellipse.major), layout.arranged_map("minor", ellipse.minor)]
    if ellipse.direction is None:
        form = _core.KernelForm.angle_image
        maps.append(layout.arranged_map("angle", 0 if ellipse.angle is None else ellipse.angle))
    elif ellipse.angle is None:
        form = _core.KernelForm.direction_image
        maps.append(layout.arranged_map("direction", ellipse.direction, (layout.dimension,)))
    else:
        raise ValueError("The Ellipse has both an angle and a direction; give one.")
    return _of_maps("The Ellipse", form, maps)


def kernel_of(layout: Layout, sigma: Any, covariance: Any, scales: Any, sigma_name: str) -> tuple[Kernel, list[Any]]:
    """The kernel and its arranged maps."""
    if (sigma is not None) + (covariance is not None) + (scales is not None) != 1:
        raise TypeError(
            "Give the kernel in exactly one way: as sigma, covariance, fwhm (Gaussian) or scales (box spline)."
        )
    if scales is not None:
        if layout.dimension != 2:
            raise ValueError(f"scales serves two axes, but {layout.dimension} are filtered.")
        return _of_maps("scales", _core.KernelForm.scale_image, [layout.arranged_map("scales", scales, (4,))])
    if covariance is not None:
        matrices = layout.arranged_map("covariance", covariance, (layout.dimension,) * 2)
        return _of_maps("covariance", _core.KernelForm.matrix_image, [matrices])
    if not isinstance(sigma, Ellipse):
        return _of_widths(layout, sigma_name, sigma)
    if sigma_name != "sigma":
        raise TypeError(f"{sigma_name} is an Ellipse, whose axes are sigmas; give it as sigma.")
    return _of_ellipse(layout, sigma)
