"""Measuring noise, and removing it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arguments, _core
from ._containers import is_lazy
from ._docstrings import with_shared_parameters
from ._filtering import filter_eagerly
from ._layout import Axis, Layout
from ._pieces import Array, Index, Piece, Place, core_image, optional_core_image

# Sigma, gain and offset for each channel.
Noise = Sequence[Sequence[float]]
# The places and the values of some patches, for each channel.
Sample = list[tuple[Array, Array]]


@dataclass(frozen=True)
class NoiseEstimate:
    """The noise of an image. A member is a float, or an array over the axes that were not measured along.

    Attributes
    ----------
    sigma : float or ndarray
        The standard deviation; under the Poisson model, that of the flattest parts.
    gain, offset : float or ndarray
        Under the Poisson model the variance is ``gain * (value - offset)``. Otherwise they are 0.
    """

    sigma: Any
    gain: Any
    offset: Any


@dataclass(frozen=True)
class _KnownNoise:
    shape: Index
    channels: int
    model: _core.NoiseModel
    sigmas: tuple[float, ...] = ()
    gain: float | None = None
    offset: float | None = None

    def core(self) -> _core.KnownNoise:
        return _core.KnownNoise(self.model, self.sigmas, self.gain, self.offset, self.channels)

    def find(self, image: Array, mask: Array | None, place: Place) -> Noise:
        return self.core().find(core_image(image, place), optional_core_image(mask, place))

    def find_lazily(self, layout: Layout, mask: Any) -> Any:
        """The same for a Dask array: each chunk gives its part of the patches that the whole would give."""
        from . import _dask

        return _dask.measure_lazily(layout, mask, _core.patch_shape(self.shape), self.sample, self.combine)

    def sample(self, image: Array, mask: Array | None, place: Place, start: Index, stop: Index) -> Sample:
        return _core.sample_patches(start, stop, core_image(image, place), optional_core_image(mask, place))

    def combine(self, samples: list[Sample]) -> Noise:
        patch_size = np.prod(_core.patch_shape(self.shape))
        channels = []
        for parts in zip(*samples, strict=True):
            places, values = (np.concatenate(each) for each in zip(*parts, strict=True))
            channels.append(values.reshape(-1, patch_size)[np.argsort(places, kind="stable")])
        try:
            return self.core().find_in_patches(self.shape, channels)
        except _core.BadInput as error:
            raise _arguments.reworded(error) from None


@dataclass(frozen=True)
class _Denoising:
    known: _KnownNoise
    strength: float
    quality: _core.Quality
    kernel_name = ""

    def core(self) -> _core.Denoising:
        return _core.Denoising(len(self.known.shape), self.known.model, self.strength, self.quality)

    def verify(self, piece: Piece, job: _core.Job) -> None:
        # Only an offset can turn out not to fit the pixels.
        if self.known.offset is not None:
            self.known.find(piece.image, piece.mask, piece.place)

    def run(self, piece: Piece, job: _core.Job, share: float) -> None:
        image, mask = core_image(piece.image, piece.place), optional_core_image(piece.mask, piece.place)
        # A Dask chunk gets the noise of its whole image in place of a map.
        noise = piece.maps[0].item() if piece.maps else self.known.core().find(image, mask)
        self.core().run(noise, image, mask, core_image(piece.output, piece.output_place), job, share)


@with_shared_parameters
def estimate_noise(
    image: Any,
    *,
    noise: str = "gaussian",
    mask: Any = None,
    axes: Axis | Sequence[Axis] | None = None,
    channel_axis: Axis | None = None,
) -> NoiseEstimate:
    """Measure the noise as `denoise` does, from the high frequencies of the flattest patches.

    Noise that is correlated between neighbours reads too low. A Dask array is computed at once, chunk by chunk.

    Parameters
    ----------
    {image}
    noise : {'gaussian', 'poisson'}, optional
        One level everywhere, or a variance that grows linearly with the brightness.
    {selection}

    Returns
    -------
    estimate : NoiseEstimate
        Each channel and each image of a batch has its own; the channels are the last axis.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> noisy = np.random.default_rng(0).normal(100, 5, size=(256, 256))
    >>> round(boxspline.estimate_noise(noisy).sigma)
    5
    """
    layout = Layout(image, axes, channel_axis)
    channels = layout.image.shape[-1]
    known = _KnownNoise(layout.shape, channels, _arguments.choice("noise", noise, _core.NoiseModel.__members__))
    mask = layout.arranged_mask(mask)
    found = np.zeros((*layout.batch_shape, channels, 3))
    if layout.image.size > 0:
        measured = known.find_lazily(layout, mask).compute() if is_lazy(layout.image) else None
        for index in np.ndindex(layout.batch_shape):
            if measured is not None:
                found[index] = measured[index].item()
            else:
                own_mask = None if mask is None else np.asarray(mask[index])
                found[index] = known.find(layout.image[index], own_mask, Place.of_whole(layout.shape))
    members = np.moveaxis(found if layout.has_channels else found[..., 0, :], -1, 0)
    return NoiseEstimate(*(members.tolist() if members.ndim == 1 else members))


@with_shared_parameters
def denoise(
    image: Any,
    *,
    quality: str = "fast",
    noise: str = "gaussian",
    noise_sigma: float | Sequence[float] | None = None,
    noise_gain: float | None = None,
    noise_offset: float | None = None,
    strength: float = 1,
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
        'best' gains about a third of a decibel, and takes about five times as long.
    noise : {'gaussian', 'poisson'}, optional
        One level everywhere, or a variance that grows linearly with the brightness, as in fluorescence.
    noise_sigma : float or sequence of float, optional
        The standard deviation of Gaussian noise, or one per channel. By default it is measured.
    noise_gain, noise_offset : float, optional
        The variance of Poisson noise is ``noise_gain * (value - noise_offset)``. By default they are measured.
    strength : float, optional
        The noise is taken as this many times stronger than it is. 0 changes nothing.
    {selection}
    {output}
    {running}

    Returns
    -------
    denoised : same kind as `image`
        Masked and non-finite pixels are copied.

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
    if model is _core.NoiseModel.poisson and noise_sigma is not None:
        raise ValueError(
            "noise_sigma is the level of Gaussian noise, but noise is 'poisson'. Use strength to scale that."
        )
    if model is not _core.NoiseModel.poisson and (noise_gain is not None or noise_offset is not None):
        raise ValueError(f"noise_gain and noise_offset describe Poisson noise, but noise is {noise!r}.")
    sigmas: Any = () if noise_sigma is None else noise_sigma if np.ndim(noise_sigma) > 0 else [noise_sigma]
    known = _KnownNoise(
        layout.shape,
        layout.image.shape[-1],
        model,
        tuple(_arguments.number("noise_sigma", sigma) for sigma in sigmas),
        _arguments.optional_number("noise_gain", noise_gain),
        _arguments.optional_number("noise_offset", noise_offset),
    )
    denoising = _Denoising(
        known, _arguments.number("strength", strength), _arguments.choice("quality", quality, _core.Quality.__members__)
    )
    try:
        core, is_known = denoising.core(), known.core().is_complete()
    except _core.BadInput as error:
        raise _arguments.reworded(error) from None
    mask = layout.arranged_mask(mask)
    if not is_lazy(layout.image):
        return filter_eagerly(denoising, layout, mask, [], output, workers, progress)

    from . import _dask

    measured = [] if is_known or layout.image.size == 0 else [known.find_lazily(layout, mask)]
    chunking = _dask.Chunking.of(layout, core.radius(), core.tile_side())
    return _dask.filter_lazily(denoising, layout, chunking, mask, measured, output, workers, progress)
