"""Enhancing vessels, fibres and sheets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _arguments, _core, _measuring
from ._containers import is_lazy
from ._docstrings import with_shared_parameters
from ._layout import Axis, Layout
from ._pieces import Array, Index, Piece, Place, core_image, optional_core_image
from ._smoothing import BOUNDARY_OF_MODE


@dataclass(frozen=True)
class _Ridges:
    """A piece's output has the responses, and then any scales. A Dask chunk may get its image's gamma as a map."""

    dimension: int
    sigmas: tuple[float, ...]
    measure: _core.RidgeMeasure
    dark: bool
    sheets: bool
    gamma: float | None
    spacing: tuple[float, ...]
    boundary: _core.Boundary

    def core(self) -> _core.Ridges:
        return _core.Ridges(
            self.dimension, self.sigmas, self.measure, self.dark, self.sheets, self.gamma, self.spacing, self.boundary
        )

    def survey_gamma(self, image: Array, mask: Array | None, place: Place, start: Index, stop: Index) -> Any:
        inputs = core_image(image, place), optional_core_image(mask, place)
        return self.core().survey_gamma(start, stop, *inputs, _core.Job(1, None))

    def default_gamma(self, surveys: list[Any]) -> float:
        return _core.Ridges.default_gamma(surveys)

    def verify(self, piece: Piece, job: _core.Job) -> None:
        pass

    def run(self, piece: Piece, job: _core.Job, share: float) -> None:
        settings = replace(self, gamma=piece.maps[0].item()) if piece.maps else self
        image, mask = core_image(piece.image, piece.place), optional_core_image(piece.mask, piece.place)
        responses, scales = np.split(piece.output, [piece.image.shape[-1]], -1)
        outputs = (
            core_image(responses, piece.output_place),
            core_image(scales, piece.output_place) if scales.size else None,
        )
        settings.core().run(image, mask, *outputs, job, share)


@with_shared_parameters
def ridges(
    image: Any,
    sigmas: float | Sequence[float],
    *,
    measure: str = "sato",
    dark: bool = False,
    sheets: bool = False,
    scales: bool = False,
    gamma: float | None = None,
    mode: str = "reflect",
    spacing: Any = None,
    mask: Any = None,
    axes: Axis | Sequence[Axis] | None = None,
    channel_axis: Axis | None = None,
    workers: int | None = None,
    progress: _arguments.Progress | None = None,
) -> Any:
    """Enhance lines in a plane, or tubes or sheets in a volume, by their largest response over several scales.

    The response comes from the eigenvalues of the Hessian times sigma squared. A tube with a Gaussian profile responds
    most at its own sigma, and a line or a sheet at 1.4 times that.

    Parameters
    ----------
    {image}
    sigmas : float or sequence of float
        The scales.
    measure : {'sato', 'frangi'}, optional
        Sato's is the curvature across the ridge, in the image's units. Frangi's says from 0 to 1 how much the
        neighbourhood is shaped like a ridge.
    dark : bool, optional
        Whether the ridges are darker than their ground. Unlike scikit-image's, the default is bright ones.
    sheets : bool, optional
        Whether to seek sheets in a volume, and not tubes.
    scales : bool, optional
        Whether to return the sigma of each pixel's largest response too.
    gamma : float, optional
        The norm of that Hessian at which Frangi's measure counts a structure as clear. The default is half the largest
        in each image, without outliers such as a fill value of -3.4e38. Give one to compare images.
    {mode}
    {spacing}
    {selection}
    {running}

    Returns
    -------
    responses : same kind as `image`
        In floats, for each channel. Masked pixels are 0 and non-finite ones NaN, and neither draws a rim.
    scales : same kind as `image`
        Only if asked for. It is 0 where there is no response.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> z, y, x = np.indices((16, 41, 41))
    >>> tube = np.exp(-((y - 20) ** 2 + (x - 20) ** 2) / (2 * 3**2))
    >>> responses, scales = boxspline.ridges(tube, [1, 2, 3, 4], scales=True)
    >>> round(float(responses[8, 20, 20]), 2), float(scales[8, 20, 20])
    (0.25, 3.0)
    """
    layout = Layout(image, axes, channel_axis)
    listed: Any = sigmas if np.ndim(sigmas) > 0 else [sigmas]
    settings = _Ridges(
        layout.dimension,
        tuple(_arguments.number("sigmas", sigma) for sigma in listed),
        _arguments.choice("measure", measure, _core.RidgeMeasure.__members__),
        _arguments.flag("dark", dark),
        _arguments.flag("sheets", sheets),
        _arguments.optional_number("gamma", gamma),
        layout.spacing(spacing),
        _arguments.choice("mode", mode, BOUNDARY_OF_MODE),
    )
    core = settings.core()
    reach = _measuring.reach_of(layout, core.radius(), [settings.boundary is _core.Boundary.wrap] * layout.dimension)
    mask = layout.arranged_mask(mask)
    gammas = []
    if is_lazy(layout.image) and core.measures_gamma() and layout.image.size > 0:
        from . import _dask

        gammas = [_dask.measure_lazily(layout, mask, reach, settings.survey_gamma, settings.default_gamma)]
    channels, results = layout.image.shape[-1], 1 + _arguments.flag("scales", scales)
    joined = _measuring.measure(settings, layout, mask, results * channels, reach, workers, progress, map_blocks=gammas)
    images = [layout.restored(joined[..., n * channels : (n + 1) * channels]) for n in range(results)]
    return tuple(map(layout.container.like, images)) if scales else layout.container.like(images[0])
