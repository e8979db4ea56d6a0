"""Removing noise."""

import logging
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arguments, _core
from ._containers import container_of, is_lazy
from ._docstrings import with_shared_parameters
from ._filtering import filter_eagerly
from ._layout import Axis, Layout
from ._noise import KnownNoise, Noise
from ._pieces import Piece, core_image, optional_core_image

_log = logging.getLogger("boxspline")


@dataclass(frozen=True)
class _Denoising:
    """A piece's map is the noise image. A Dask chunk without one gets the noise of its whole image in its place."""

    known: KnownNoise
    strength: float
    quality: _core.Quality
    rician: bool
    hot_pixels: bool
    # This adds up what is removed. Dask's chunks, which run later and elsewhere, have none.
    removal: _core.Removal | None

    def core(self) -> _core.Denoising:
        dimension = len(self.known.shape)
        return _core.Denoising(dimension, self.known.core(), self.strength, self.quality, self.rician, self.hot_pixels)

    def _inputs(
        self, piece: Piece, job: _core.Job
    ) -> tuple[list[Noise], _core.Image, _core.Image | None, _core.Image | None]:
        image, mask = core_image(piece.image, piece.place), optional_core_image(piece.mask, piece.place)
        levels = core_image(piece.maps[0], piece.place) if self.known.has_image else None
        noise = list(piece.maps[0].flat) if piece.maps and levels is None else self.known.core().find(image, mask, job)
        return noise, image, mask, levels

    def verify(self, piece: Piece, job: _core.Job) -> None:
        # Only an offset or a noise image can turn out not to fit the pixels.
        if self.known.has_image:
            self.core().map_levels(
                *self._inputs(piece, job), core_image(np.empty(piece.output.shape, "u1"), piece.place), job, 0
            )
        elif self.known.offset is not None:
            self._inputs(piece, job)

    def run(self, piece: Piece, job: _core.Job, share: float) -> None:
        inputs = self._inputs(piece, job)
        removals = self.core().run(*inputs, core_image(piece.output, piece.output_place), job, share)
        if self.removal is None:
            return
        for noise, removal in zip(inputs[0], removals, strict=True):
            self.removal.add(removal)
            if _log.isEnabledFor(logging.INFO):
                hot = f"; {removal.hot_pixels} hot pixels removed" if self.hot_pixels else ""
                _log.info("Denoised for %s%s", self.known.core().describe(noise), hot)


def _arranged_levels(layout: Layout, noise_image: Any) -> Any:
    """A noise image is a map, or has the image's own shape, with a level for each channel."""
    pixels = container_of("noise_image", noise_image).pixels
    if layout.has_channels and pixels.shape == layout.container.pixels.shape:
        return layout.arranged(pixels)
    return layout.arranged_map("noise_image", noise_image)


@with_shared_parameters
def denoise(
    image: Any,
    *,
    quality: str = "fast",
    noise: str = "auto",
    noise_sigma: float | Sequence[float] | None = None,
    noise_image: Any = None,
    noise_gain: float | None = None,
    noise_offset: float | None = None,
    strength: float = 1,
    rician: bool = False,
    hot_pixels: bool = False,
    mask: Any = None,
    axes: Axis | Sequence[Axis] | None = None,
    channel_axis: Axis | None = None,
    output: Any = None,
    workers: int | None = None,
    progress: _arguments.Progress | None = None,
) -> Any:
    """Remove noise by smoothing along fibres and edges, in 2-D or 3-D, with nothing to tune.

    Channels share their kernels, and each has its own noise level. Lengths count in pixels, as noise comes per pixel.

    Parameters
    ----------
    {image}
    quality : {'fast', 'best'}, optional
        'best' gains about a third of a decibel, and takes about three times as long.
    {noise}
    noise_sigma : float or sequence of float, optional
        The standard deviation of white noise, or one per channel. By default the noise is measured.
    noise_image : array_like, optional
        That standard deviation at each pixel, for all channels or for each, such as the `level` of `estimate_noise`.
        Pixels of level 0 are copied. `noise_sigma` is a factor on it, which suits a scanner's g-factor map.
    noise_gain, noise_offset : float, optional
        The variance of Poisson noise is ``noise_gain * (value - noise_offset)``. By default they are measured.
    strength : float, optional
        The noise is taken as this many times stronger than it is. 0 changes nothing.
    rician : bool, optional
        Also remove the bias that noise gives the dark parts of an MR magnitude image.
    hot_pixels : bool, optional
        First replace each pixel that stands far above all its neighbours, which a true one-pixel spot does too.
    {selection}
    {output}
    {running}

    Returns
    -------
    denoised : same kind as `image`
        Masked and non-finite pixels are copied, and so is a constant background under the model 'auto'.

    Warns
    -----
    RuntimeWarning
        If next to nothing was removed, or an output of integers rounds the result away. A lazy array gives neither.

    Notes
    -----
    What noise was found, and how many hot pixels, goes to the logger ``boxspline`` at the level INFO.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> edge = np.where(np.indices((128, 128)).sum(0) > 128, 100.0, 0.0)
    >>> noisy = np.random.default_rng(0).normal(edge, 10)
    >>> bool((boxspline.denoise(noisy) - edge).std() < 3)
    True
    """
    layout = Layout(image, axes, channel_axis)
    model = _arguments.choice("noise", noise, _core.NoiseModel.__members__)
    sigmas: Any = () if noise_sigma is None else noise_sigma if np.ndim(noise_sigma) > 0 else [noise_sigma]
    known = KnownNoise(
        layout.shape,
        layout.image.shape[-1],
        model,
        tuple(_arguments.number("noise_sigma", sigma) for sigma in sigmas),
        _arguments.optional_number("noise_gain", noise_gain),
        _arguments.optional_number("noise_offset", noise_offset),
        noise_image is not None,
    )
    removal = _core.Removal()
    denoising = _Denoising(
        known,
        _arguments.number("strength", strength),
        _arguments.choice("quality", quality, _core.Quality.__members__),
        bool(rician),
        bool(hot_pixels),
        None if is_lazy(layout.image) else removal,
    )
    core = denoising.core()
    mask = layout.arranged_mask(mask)
    maps = [] if noise_image is None else [_arranged_levels(layout, noise_image)]
    if not is_lazy(layout.image):
        result = filter_eagerly(denoising, layout, mask, maps, output, workers, progress)
        if warning := removal.warning(known.core(), denoising.strength):
            warnings.warn(warning, RuntimeWarning, stacklevel=2)
        return result

    from . import _dask

    chunking = _dask.Chunking.of(layout, core.radius(), core.tile_side())
    blocks = [chunking.blocks(each) for each in maps]
    if not known.core().is_complete() and layout.image.size > 0:
        blocks = [known.find_lazily(layout, mask)]
    return _dask.filter_lazily(denoising, layout, chunking, mask, blocks, output, workers, progress)
