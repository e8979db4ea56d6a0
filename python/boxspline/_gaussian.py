"""The Gaussian and its derivatives, with SciPy's signatures."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from . import _any_axes, _arguments, _core, _measuring
from ._docstrings import with_shared_parameters
from ._layout import Axis, Layout
from ._smoothing import BOUNDARY_OF_MODE, Extras, Separable, Smoothing, smooth, smoothing_of, without_unsmoothed_axes

# The keywords of `gaussian_filter`, with the values that the other functions imply for those that they lack.
_DEFAULTS = {
    **dict.fromkeys(("sigma", "fwhm", "covariance", "radius", "max_sigma", "spacing", "mask", "axes", "channel_axis")),
    **dict.fromkeys(("weights", "labels", "workers", "progress")),
    **dict.fromkeys(("scatter", "precise", "keep_variance", "fill"), False),
    "order": 0,
    "mode": "reflect",
    "cval": 0,
    "truncate": _core.usual_truncate,
}
_OF_SCIPY = ("order", "cval", "truncate", "radius")


def _with_defaults(**options: Any) -> dict[str, Any]:
    if unknown := options.keys() - _DEFAULTS.keys():
        raise TypeError(f"{min(unknown)} is no keyword of gaussian_filter.")
    return _DEFAULTS | options


def _one_image(image: Any, as_input: Any) -> Any:
    if (image is None) == (as_input is None):
        raise TypeError("Give the image once: as the first argument, as image= or as input=.")
    return as_input if image is None else image


def _settings_of(image: Any, quantity: _core.Quantity, options: dict[str, Any]) -> tuple[Smoothing, Layout, list[Any]]:
    names = ("sigma", "fwhm", "covariance", "scatter", "max_sigma", "spacing", "axes", "channel_axis")
    # Most calls leave SciPy's further options alone, and on a small image they would take as long as the filter.
    is_plain = quantity is _core.Quantity.derivative and isinstance(options["mode"], str)
    is_plain = is_plain and all(
        isinstance(options[name], int | float | None) and options[name] == _DEFAULTS[name] for name in _OF_SCIPY
    )
    mode = options["mode"] if is_plain else "reflect"
    smoothing, layout, maps = smoothing_of(
        _core.KernelShape.gaussian, image, mode=mode, **{name: options[name] for name in names}
    )
    selection = [name for name in ("weights", "labels") if options[name] is not None]
    flags = [_arguments.flag(name, options[name]) for name in ("precise", "keep_variance", "fill")]
    if selection or any(flags):
        smoothing = replace(smoothing, extras=Extras._make([*flags, "weights" in selection, "labels" in selection]))
        smoothing.core()
        maps = [*maps, *(layout.arranged_map(name, options[name]) for name in selection)]
    if is_plain:
        return smoothing, layout, maps
    order, radius, modes = (
        _arguments.per_axis(name, options[name], layout.dimension)[::-1] for name in ("order", "radius", "mode")
    )
    separable = Separable(
        quantity,
        [_arguments.natural("order", each) for each in order],
        _arguments.number("truncate", options["truncate"]),
        [None if each is None else _arguments.natural("radius", each) for each in radius],
        [_arguments.choice("mode", each, BOUNDARY_OF_MODE) for each in modes],
        _arguments.number("cval", options["cval"]),
    )
    smoothing = replace(smoothing, boundary=separable.boundaries[0], separable=separable)
    smoothing.core()
    return smoothing, layout, maps


def _without_unsmoothed_axes(image: Any, options: dict[str, Any]) -> dict[str, Any]:
    """What is listed for each axis follows the sigmas."""
    name = "sigma" if options["fwhm"] is None else "fwhm"
    widths, axes = without_unsmoothed_axes(image, options[name], options["axes"], options["channel_axis"])
    if axes is options["axes"]:
        return options
    listed = {each: _arguments.per_axis(each, options[each], image.ndim) for each in ("order", "radius", "mode")}
    return {**options, name: widths, "axes": axes} | {
        each: [values[axis] for axis in axes] for each, values in listed.items()
    }


def _filter(image: Any, quantity: _core.Quantity, output: Any, **options: Any) -> Any:
    if _any_axes.is_complex(image):
        return _any_axes.of_complex(_filter, image, quantity, output, **options)
    options = _without_unsmoothed_axes(image, options)
    is_usual = options["axes"] is None and options["channel_axis"] is None and 1 <= getattr(image, "ndim", 0) <= 3
    if not is_usual and not 1 <= (layout := Layout.of_any_axes(image, options)).dimension <= 3:
        return _any_axes.along_any_axes(_filter, layout, quantity, output, **options)
    smoothing, layout, maps = _settings_of(image, quantity, options)
    if (
        output is None
        and (own := smoothing.separable)
        and (quantity is not _core.Quantity.derivative or any(own.order))
    ):
        output = _measuring.float_type(layout.image.dtype)
    return smooth(smoothing, layout, maps, options["mask"], output, options["workers"], options["progress"])


@with_shared_parameters
def gaussian_filter(
    image: Any = None,
    sigma: Any = None,
    order: int | Sequence[int] = 0,
    output: Any = None,
    mode: str | Sequence[str] = "reflect",
    cval: complex = 0.0,
    truncate: float = _core.usual_truncate,
    *,
    radius: Any = None,
    fwhm: Any = None,
    covariance: Any = None,
    scatter: bool = False,
    precise: bool = False,
    keep_variance: bool = False,
    max_sigma: float | None = None,
    spacing: Any = None,
    weights: Any = None,
    labels: Any = None,
    fill: bool = False,
    mask: Any = None,
    axes: Axis | Sequence[Axis] | None = None,
    channel_axis: Axis | None = None,
    workers: int | None = None,
    progress: _arguments.Progress | None = None,
    input: Any = None,
) -> Any:
    """Smooth with a Gaussian that may differ in size, shape and angle from pixel to pixel.

    Each pixel becomes the mean under its own Gaussian, to within 1% of the image's range. With a constant sigma this
    is `scipy.ndimage.gaussian_filter`, and takes complex images and any number of axes too. Only such a sigma takes a
    shorter `truncate`, a `radius`, or a derivative beyond the second.

    Parameters
    ----------
    {image}
    {kernel}
    order : int or sequence of int, optional
        That of the derivative, along all axes or each. It is per unit of the spacing. A derivative has floats by
        default, with 0 at masked pixels and NaN at non-finite ones.
    {output}
    {as_scipy}
    {fwhm}
    {scatter}
    precise : bool, optional
        Whether to stay within 0.1% of the range instead, in a few times as long. That suits measuring peaks.
    keep_variance : bool, optional
        Whether to widen each Gaussian until its samples have the variance that was asked for. Below a sigma of 0.6
        pixel they have less. It needs kernels along the axes.
    {max_sigma}
    {spacing}
    weights : array_like, optional
        How much each pixel counts in the means, such as 1 over its variance. It lies as `mask` does. NaN counts as 0,
        and so does what 'constant' fills in. A pixel whose kernel covers no weight becomes NaN.
    labels : array_like, optional
        Whole numbers that lie as `mask` does. Each pixel is smoothed with those of its own label alone, 0 included.
    fill : bool, optional
        Whether masked and non-finite pixels get the mean of the others under their kernel. Over about six sigmas from
        any, they become NaN, or 0 in integers.
    {selection}
    {running}
    {input}

    Returns
    -------
    smoothed : same kind as `image`
        Without `fill`, masked and non-finite pixels are copied.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> spot = np.zeros((41, 41))
    >>> spot[20, 20] = 1
    >>> blurred = boxspline.gaussian_filter(spot, fwhm=(4, 8))
    >>> (blurred[[22, 20], [20, 24]] / blurred[20, 20]).round(2)
    array([0.5, 0.5])
    """
    options = {name: value for name, value in locals().items() if name in _DEFAULTS}
    return _filter(_one_image(image, input), _core.Quantity.derivative, output, **options)


def gaussian_filter1d(
    image: Any = None,
    sigma: Any = None,
    axis: Axis = -1,
    order: int = 0,
    output: Any = None,
    mode: str = "reflect",
    cval: complex = 0.0,
    truncate: float = _core.usual_truncate,
    **options: Any,
) -> Any:
    """`gaussian_filter` along one axis, as `scipy.ndimage.gaussian_filter1d`. It takes the other keywords too.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> boxspline.gaussian_filter1d(3.0 * np.arange(40), 2, order=1)[20].round(6).item()
    3.0
    """
    return gaussian_filter(image, sigma, order, output, mode, cval, truncate, axes=axis, **options)


@with_shared_parameters
def gaussian_laplace(
    image: Any = None,
    sigma: Any = None,
    output: Any = None,
    mode: str | Sequence[str] = "reflect",
    cval: complex = 0.0,
    *,
    input: Any = None,
    **options: Any,
) -> Any:
    """The sum of the second derivatives under a Gaussian, as `scipy.ndimage.gaussian_laplace`.

    Parameters
    ----------
    image, sigma, mode, cval, input, **options
        As for `gaussian_filter`, so the kernel may differ from pixel to pixel.
    {derivative_output}

    Returns
    -------
    result : same kind as `image`
        Masked pixels are 0, and non-finite ones NaN.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> y, x = np.indices((32, 32))
    >>> round(float(boxspline.gaussian_laplace(x**2 + y**2, 2)[16, 16]), 3)
    4.0
    """
    options = _with_defaults(sigma=sigma, mode=mode, cval=cval, **options)
    return _filter(_one_image(image, input), _core.Quantity.laplacian, output, **options)


@with_shared_parameters
def gaussian_gradient_magnitude(
    image: Any = None,
    sigma: Any = None,
    output: Any = None,
    mode: str | Sequence[str] = "reflect",
    cval: complex = 0.0,
    *,
    input: Any = None,
    **options: Any,
) -> Any:
    """The gradient's length under a Gaussian, as `scipy.ndimage.gaussian_gradient_magnitude`.

    Parameters
    ----------
    image, sigma, mode, cval, input, **options
        As for `gaussian_filter`, so the kernel may differ from pixel to pixel.
    {derivative_output}

    Returns
    -------
    result : same kind as `image`
        Masked pixels are 0, and non-finite ones NaN.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> y, x = np.indices((32, 32))
    >>> round(float(boxspline.gaussian_gradient_magnitude(3 * x + 4 * y, 2)[16, 16]), 3)
    5.0
    """
    options = _with_defaults(sigma=sigma, mode=mode, cval=cval, **options)
    return _filter(_one_image(image, input), _core.Quantity.gradient_magnitude, output, **options)


def hessian(image: Any, sigma: Any = None, *, eigenvalues: bool = False, **options: Any) -> Any:
    """The second derivatives under a Gaussian, or their eigenvalues.

    Parameters
    ----------
    image, sigma, **options
        As for `gaussian_filter`, so the kernel may differ from pixel to pixel.
    eigenvalues : bool, optional
        Whether to return those, in descending order. They are right to about 1e-5 of the largest.

    Returns
    -------
    hessian : ndarray or dask.array.Array
        Floats of the image's shape, followed by ``(n, n)`` in the order of the n filtered axes, or by ``(n,)`` for the
        eigenvalues. Masked pixels are 0, and non-finite ones NaN.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> y, x = np.indices((32, 32), float)
    >>> boxspline.hessian(y**2 + 3 * x * y + 2 * x**2, 2)[16, 16].round(6).tolist()
    [[2.0, 3.0], [3.0, 4.0]]
    """
    options = _with_defaults(sigma=sigma, **options)
    eigenvalues = _arguments.flag("eigenvalues", eigenvalues)
    smoothing, layout, maps = _settings_of(
        image, _core.Quantity.eigenvalues if eigenvalues else _core.Quantity.hessian, options
    )
    count, channels = layout.dimension, layout.image.shape[-1]
    components = count if eigenvalues else count * (count + 1) // 2
    smoothing = smoothing.bounded_for(layout, maps)
    core, mask = smoothing.core(), layout.arranged_mask(options["mask"])
    reach = _measuring.reach_of(layout, core.radius(), smoothing.wraps())
    running = options["workers"], options["progress"]
    packed = _measuring.measure(smoothing, layout, mask, channels * components, reach, *running, maps, core.tile_side())
    planes = [layout.restored(packed[..., k::components]) for k in range(components)]
    if eigenvalues:
        return np.moveaxis(np.stack(planes), 0, -1)
    # The core gives the upper triangle, with x first.
    places = np.zeros((count, count), int)
    places[np.triu_indices(count)] = places.T[np.triu_indices(count)] = range(components)
    rows = np.stack([planes[place] for place in places.flat][::-1]).reshape(count, count, *planes[0].shape)
    return np.moveaxis(rows, (0, 1), (-2, -1))
