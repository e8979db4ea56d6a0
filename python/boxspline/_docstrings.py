"""The descriptions of the parameters that several functions share."""

import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_SHARED = {
    "image": """
image : array_like, itk.Image, SimpleITK.Image, xarray.DataArray or dask.array.Array
    Real numbers of any type. NaNs and infinities are left out of every mean.
""",
    "kernel": """
sigma : float, sequence, array_like or Ellipse
    One sigma; a sigma per pixel; one per axis, each a number or an array; or an `Ellipse`. A 1-D sigma that could
    be per axis or per pixel is per axis. A sigma of 0 copies the pixel.
covariance : array_like, optional
    Instead of `sigma`, one matrix of shape ``(n, n)`` or one per pixel, in the order of the n filtered axes.
""",
    "mode": """
mode : {'reflect', 'mirror', 'nearest', 'wrap', 'constant', 'ignore'}, optional
    How pixels outside the image are filled in, as in SciPy. 'constant' fills in 0, and 'ignore' leaves them out.
""",
    "as_scipy": """
mode : str or sequence of str, optional
    How pixels outside the image are filled in, along all axes or each: 'reflect', 'mirror', 'nearest', 'wrap' or
    'constant', as in SciPy, or 'ignore', which leaves them out.
cval : float, optional
    What 'constant' fills in.
truncate : float, optional
    Any other than 4 gives SciPy's taps, out to that many sigmas. At 4 the truncation does not show, and a derivative
    does not respond to a constant, as SciPy's does a little.
radius : int or sequence of int, optional
    The same in pixels, for all axes or each.
""",
    "derivative_output": """
output : ndarray or dtype, optional
    The array to fill, or the result's type. By default a derivative has floats, also of integers.
""",
    "fwhm": """
fwhm : float, sequence or array_like, optional
    Instead of `sigma`, the full width at half the maximum, which is 2.355 sigmas.
""",
    "scatter": """
scatter : bool, optional
    Whether each pixel spreads under its own kernel, as through a lens, instead of becoming the mean under it. That is
    the exact transpose. It keeps the total in every mode but 'constant'; under 'nearest', light piles up on the edge.
""",
    "max_sigma": """
max_sigma : float, optional
    A longer axis is an error. It spares a Dask array the reading of its maps to find the overlap.
""",
    "spacing": """
spacing : float, sequence of float or True, optional
    A pixel's size along each filtered axis; lengths then count in its unit instead of in pixels. True takes it from
    an ITK, SimpleITK or xarray image.
""",
    "noise": """
noise : {'auto', 'gaussian', 'poisson'}, optional
    'auto' finds whether the noise is white, correlated or varying, and its level at each pixel. 'gaussian' is white
    noise of one level, and 'poisson' has a variance that grows linearly with the brightness.
""",
    "selection": """
mask : array_like, optional
    Only the pixels where it is not 0 are used. Like a map, it has no channels; it lies along `axes` if it has
    just as many, and is broadcast.
axes : int or sequence of int, optional
    The one to three axes to work along; by default all but the channels. The others hold separate images. An
    xarray's axes may be given by name.
channel_axis : int, optional
    The axis of the channels, if there is one.
""",
    "output": """
output : ndarray or dtype, optional
    The array to fill, or the result's type. By default that is the image's. Integers are rounded to the nearest.
""",
    "input": """
input : optional
    SciPy's name for `image`.
""",
    "running": """
workers : int, optional
    The number of threads, which changes no bit of the result. By default all cores, or one for each Dask chunk.
progress : callable, optional
    Is called with the share that is done, about ten times a second and with 1 at the end. What it raises ends
    the call.
""",
}


def with_shared_parameters(function: Function) -> Function:
    """Replaces each line ``{name}`` of a docstring."""
    lines = []
    for line in (function.__doc__ or "").splitlines():
        name = line.strip()[1:-1] if line.strip().startswith("{") else ""
        lines.append(textwrap.indent(_SHARED[name].strip(), line[: line.index("{")]) if name else line)
    function.__doc__ = "\n".join(lines)
    return function
