"""Brings SciPy's further cases to the core, which takes real images and up to three axes at once."""

from collections.abc import Callable
from typing import Any

import numpy as np

from . import _arguments, _core, _measuring
from ._containers import is_lazy
from ._kernels import is_number
from ._layout import Layout

# Takes an image, a quantity, and the keywords of `gaussian_filter`.
Run = Callable[..., Any]
_PER_AXIS = ("sigma", "fwhm", "order", "mode", "radius", "spacing")
_CORE_AXES = 3


def is_complex(image: Any) -> bool:
    dtype = np.asarray(image).dtype if isinstance(image, list | tuple | complex) else getattr(image, "dtype", None)
    return isinstance(dtype, np.dtype) and dtype.kind == "c"


def _widths(options: dict[str, Any]) -> Any:
    return options["sigma"] if options["fwhm"] is None else options["fwhm"]


def _in_parts(progress: Any, parts: int) -> list[Any]:
    """A callback for each of several equal steps."""
    if not callable(progress):
        return [progress] * parts
    return [lambda share, done=done: progress((done + share) / parts) for done in range(parts)]


def of_complex(run: Run, image: Any, quantity: _core.Quantity, output: Any, **options: Any) -> Any:
    """Filters the real and the imaginary part."""
    image = image if hasattr(image, "real") else np.asarray(image)
    if isinstance(output, np.ndarray) and (output.dtype.kind != "c" or output.shape != image.shape or is_lazy(image)):
        raise TypeError(f"output must be complex and have the shape {image.shape}, and image may not be lazy.")
    if quantity is _core.Quantity.gradient_magnitude:
        result = _sum_over_axes(run, image, Layout.of_any_axes(image.real, options), quantity, options)
    else:
        cval, steps = complex(options["cval"]), _in_parts(options["progress"], 2)
        real, imaginary = (
            run(part, quantity, None, **{**options, "cval": value, "progress": step})
            for part, value, step in zip((image.real, image.imag), (cval.real, cval.imag), steps, strict=True)
        )
        result = real + 1j * imaginary
    if isinstance(output, np.ndarray):
        output[...] = result
        return output
    return result.astype(image.dtype if output is None else np.promote_types(output, np.complex64))


def _sum_over_axes(run: Run, pixels: Any, layout: Layout, quantity: _core.Quantity, options: dict[str, Any]) -> Any:
    """The Laplacian or the gradient's magnitude, from one derivative after another."""
    is_laplacian = quantity is _core.Quantity.laplacian
    total = 0
    widths = _arguments.per_axis("sigma", _widths(options), layout.dimension)
    smoothed = [axis for axis, width in enumerate(widths) if np.any(width)]
    if not smoothed:
        raise ValueError("sigma is 0, which leaves every axis alone. A small one gives central differences.")
    for axis, step in zip(smoothed, _in_parts(options["progress"], len(smoothed)), strict=True):
        order = [(2 if is_laplacian else 1) * (each == axis) for each in range(layout.dimension)]
        term = run(pixels, _core.Quantity.derivative, None, **{**options, "order": order, "progress": step})
        total = total + (term if is_laplacian else term * term)
    return total if is_laplacian else total**0.5


def _axis_after_axis(run: Run, pixels: Any, layout: Layout, options: dict[str, Any]) -> Any:
    """A constant Gaussian is separable, so it can take three axes at a time."""
    lists = {name: _arguments.per_axis(name, options[name], layout.dimension) for name in _PER_AXIS}
    starts = range(0, layout.dimension, _CORE_AXES)
    dtype, cval = np.promote_types(pixels.dtype, np.float32), options["cval"]
    for start, step in zip(starts, _in_parts(options["progress"], len(starts)), strict=True):
        own: dict[str, Any] = {
            name: None if options[name] is None else each[start : start + _CORE_AXES] for name, each in lists.items()
        }
        own |= {"axes": layout.axes[start : start + _CORE_AXES], "cval": cval, "progress": step}
        pixels = run(pixels, _core.Quantity.derivative, dtype, **{**options, **own})
        # The derivative of what lies outside is 0.
        cval = 0 if np.any(own["order"]) else cval
    return pixels


def along_any_axes(run: Run, layout: Layout, quantity: _core.Quantity, output: Any, **options: Any) -> Any:
    """Serves no axis, or more than three."""
    is_constant = all(map(is_number, _arguments.per_axis("sigma", _widths(options), layout.dimension)))
    selects = options["fill"] or any(options[name] is not None for name in ("mask", "weights", "labels"))
    if layout.dimension > 0 and (not is_constant or selects or options["scatter"]):
        raise ValueError(
            f"image has {layout.dimension} axes to filter; under a map, a mask, weights, labels, fill or scatter there "
            "must be one to three. Choose them with axes=."
        )
    pixels = layout.container.pixels
    differentiates = quantity is not _core.Quantity.derivative or np.any(options["order"])
    if output is None:
        output = _measuring.float_type(pixels.dtype) if differentiates else pixels.dtype
    options |= {"axes": layout.axes, "channel_axis": None, "spacing": layout.spacing(options["spacing"])[::-1] or None}
    if quantity is _core.Quantity.derivative or layout.dimension == 0:
        result = _axis_after_axis(run, pixels, layout, options)
    else:
        result = _sum_over_axes(run, pixels, layout, quantity, options)
    # A sigma of 0 converts and rounds as any other does.
    copy = {**dict.fromkeys(options), "sigma": 0, "order": 0, "mode": "nearest", "cval": 0, "axes": -1}
    copy |= {"truncate": _core.usual_truncate, "workers": options["workers"]}
    copy |= dict.fromkeys(("scatter", "precise", "keep_variance", "fill"), False)
    converted = run(
        result[None], _core.Quantity.derivative, output[None] if isinstance(output, np.ndarray) else output, **copy
    )
    return output if isinstance(output, np.ndarray) else layout.container.like(converted[0, ...])
