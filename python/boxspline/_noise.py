"""Measuring noise."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arguments, _core
from ._batches import groups_of
from ._containers import is_lazy
from ._docstrings import with_shared_parameters
from ._filtering import filter_eagerly
from ._layout import Axis, Layout
from ._pieces import Array, Index, Piece, Place, core_image, optional_core_image

# These hold one element for each channel.
Noise = list[_core.Noise]
Sample = list[_core.NoiseSample]


@dataclass(frozen=True)
class NoiseEstimate:
    """The noise of an image. All but `level` are single values, or arrays over the axes that were not measured along.

    Attributes
    ----------
    sigma : float or ndarray
        The standard deviation of white noise, or the typical level. Under the Poisson model it is that of the flattest
        parts.
    gain, offset : float or ndarray
        Under the Poisson model the variance is ``gain * (value - offset)``. Otherwise they are 0.
    kind : str or ndarray
        'white', 'correlated' or 'varying', as the model 'auto' has found.
    level : same kind as the image
        At each pixel, the sigma of the white noise that has the same power at the frequencies that matter. It is 0 at
        masked pixels and in a constant background. `denoise` takes it as `noise_image`.
    """

    sigma: Any
    gain: Any
    offset: Any
    kind: Any
    level: Any


@dataclass(frozen=True)
class KnownNoise:
    shape: Index
    channels: int
    model: _core.NoiseModel
    sigmas: tuple[float, ...] = ()
    gain: float | None = None
    offset: float | None = None
    has_image: bool = False

    def core(self) -> _core.KnownNoise:
        return _core.KnownNoise(self.model, self.sigmas, self.gain, self.offset, self.has_image, self.channels)

    def find(self, image: Array, mask: Array | None, place: Place, job: _core.Job) -> list[Noise]:
        """For each image of a batch."""
        return self.core().find(core_image(image, place), optional_core_image(mask, place), job)

    def find_lazily(self, layout: Layout, mask: Any) -> Any:
        """The same for a Dask array: each chunk gives its part of the patches that the whole would give."""
        from . import _dask

        return _dask.measure_lazily(layout, mask, _core.sampling_radius(self.shape), self.sample, self.combine)

    def sample(self, image: Array, mask: Array | None, place: Place, start: Index, stop: Index) -> Sample:
        return self.core().sample(start, stop, core_image(image, place), optional_core_image(mask, place))

    def combine(self, samples: list[Sample]) -> Noise:
        # This is one of Dask's tasks, and its scheduler owns the other cores.
        return self.core().find_in_samples(self.shape, list(zip(*samples, strict=True)), _core.Job(1, None))


@dataclass(frozen=True)
class _LevelMapping:
    """Gets the noise of a piece's whole image in place of a map."""

    known: KnownNoise

    def core(self) -> _core.Denoising:
        return _core.Denoising(len(self.known.shape), self.known.core(), 1, _core.Quality.fast, False, False)

    def verify(self, piece: Piece, job: _core.Job) -> None:
        pass

    def run(self, piece: Piece, job: _core.Job, share: float) -> None:
        image, mask = core_image(piece.image, piece.place), optional_core_image(piece.mask, piece.place)
        output = core_image(piece.output, piece.output_place)
        self.core().map_levels(list(piece.maps[0].flat), image, mask, None, output, job, share)


@with_shared_parameters
def estimate_noise(
    image: Any,
    *,
    noise: str = "auto",
    mask: Any = None,
    axes: Axis | Sequence[Axis] | None = None,
    channel_axis: Axis | None = None,
) -> NoiseEstimate:
    """Measure the noise of a 2-D or 3-D image as `denoise` does: its kind, and its level at each pixel.

    A Dask array is measured at once, chunk by chunk, and its `level` stays lazy.

    Parameters
    ----------
    {image}
    {noise}
    {selection}

    Returns
    -------
    estimate : NoiseEstimate
        Each channel and each image of a batch has its own; the channels are the last axis. Six or more channels that
        show the same anatomy get one level, from how they differ, where their own are in doubt.

    Examples
    --------
    >>> import numpy as np, boxspline
    >>> noisy = np.random.default_rng(0).normal(100, 5, size=(256, 256))
    >>> estimate = boxspline.estimate_noise(noisy)
    >>> estimate.kind, round(estimate.sigma), estimate.level.shape
    ('white', 5, (256, 256))
    """
    layout = Layout(image, axes, channel_axis)
    channels = layout.image.shape[-1]
    known = KnownNoise(layout.shape, channels, _arguments.choice("noise", noise, _core.NoiseModel.__members__))
    mapping = _LevelMapping(known)
    radius = mapping.core().level_radius()
    mask = layout.arranged_mask(mask)

    # One list of channels for each image of the batch, shaped like a map.
    found = np.empty((*layout.batch_shape, *(1,) * (layout.dimension + 1)), object)
    images = list(np.ndindex(layout.batch_shape)) if layout.image.size > 0 else []
    if images and is_lazy(layout.image):
        found = known.find_lazily(layout, mask).compute()
    else:
        job = _arguments.job(None, None)
        for group in groups_of(layout):
            boxes = group.of(found).flat
            inputs = group.of(layout.image), group.of_optional(mask), Place.of_whole(layout.shape)
            for number, of_image in enumerate(known.find(*inputs, job)):
                boxes[number] = of_image

    numbers = np.zeros((*layout.batch_shape, channels, 3))
    kinds = np.full(numbers.shape[:-1], "white", "U10")
    for index in images:
        for channel, each in enumerate(found[index].item()):
            numbers[(*index, channel)] = each.sigma, each.gain, each.offset
            kinds[(*index, channel)] = each.kind.name
    members = [member if layout.has_channels else member[..., 0] for member in (*np.moveaxis(numbers, -1, 0), kinds)]
    sigma, gain, offset, kind = (member.item() if member.ndim == 0 else member for member in members)

    dtype = np.float64 if layout.image.dtype == np.float64 else np.float32
    if is_lazy(layout.image):
        from . import _dask

        chunking = _dask.Chunking.of(layout, radius, 1)
        level = _dask.filter_lazily(mapping, layout, chunking, mask, [_dask.per_image(found)], dtype, None, None)
    else:
        level = filter_eagerly(mapping, layout, mask, [found], dtype, None, None)
    return NoiseEstimate(sigma, gain, offset, kind, level)
