"""Noise that is hard to tell from the picture, alone and in channels that show the same anatomy."""

import dask.array
import numpy as np
import pytest
from scipy import ndimage

import boxspline

WAVES = 1000 + 300 * np.sin(np.indices((120, 120, 1)).sum(0) / 8)


def texture(shape, seed):
    """Its spectrum never levels out, so one image cannot tell it from noise."""
    white = np.random.default_rng(seed).normal(size=(2, *shape))
    tissue = ndimage.gaussian_filter(white[0], 1.5) + ndimage.gaussian_filter(white[1], 0.8) / 3
    return 100 * tissue / tissue.std()


def series(shape, channels=10):
    """Two kinds of tissue whose contrasts change from channel to channel, under noise of sigma 10."""
    angles = np.linspace(0, 1.5, channels)
    clean = 1000 + texture(shape, 1)[..., None] * np.cos(angles) + texture(shape, 2)[..., None] * np.sin(angles)
    return np.random.default_rng(0).normal(clean, 10)


def sigmas_alone(image):
    return [boxspline.estimate_noise(channel).sigma for channel in np.moveaxis(image, -1, 0)]


@pytest.mark.filterwarnings("ignore:Next to nothing")
@pytest.mark.parametrize(("shape", "channels"), [((150, 150), 6), ((100, 100), 40), ((16, 48, 48), 10)])
def test_a_series_tells_its_noise_from_fine_tissue(shape, channels):
    noisy = series(shape, channels)
    estimate = boxspline.estimate_noise(noisy, channel_axis=-1)
    assert estimate.sigma == pytest.approx(10, rel=0.05)
    assert estimate.level == pytest.approx(10, rel=0.05)
    measured, told = (boxspline.denoise(noisy, channel_axis=-1, noise_sigma=sigma) for sigma in (None, 10))
    assert np.std(measured - told) < 0.1 * np.std(told - noisy)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_level_follows_the_scale(scale):
    noisy = series((100, 100)) * scale
    assert boxspline.estimate_noise(noisy, channel_axis=-1).sigma / scale == pytest.approx(10, rel=0.05)


def test_a_mask_missing_pixels_and_local_motion_leave_the_level():
    noisy = series((150, 150))
    noisy[60:80] += np.random.default_rng(3).normal(0, 50, noisy[60:80].shape)
    noisy[::31, ::17, 2] = np.nan
    mask = np.indices((150, 150))[1] > 30
    assert boxspline.estimate_noise(noisy, channel_axis=-1, mask=mask).sigma == pytest.approx(10, rel=0.05)


def test_chunks_give_the_level_of_the_whole():
    noisy = series((150, 150))
    whole, chunked = (
        boxspline.estimate_noise(each, channel_axis=-1) for each in (noisy, dask.array.from_array(noisy, (70, 60, -1)))
    )
    assert np.array_equal(whole.sigma, chunked.sigma)


def test_unrelated_channels_keep_their_own_levels():
    noisy = np.stack([np.random.default_rng(n).normal(texture((120, 120), 10 + n), 10) for n in range(8)], -1)
    assert list(boxspline.estimate_noise(noisy, channel_axis=-1).sigma) == sigmas_alone(noisy)


@pytest.mark.parametrize("sigmas", [[10] * 8, [5] * 5 + [20, 40, 60]])
def test_channels_that_show_their_noise_keep_their_own_levels(sigmas):
    noisy = WAVES + np.random.default_rng(0).normal(0, sigmas, (120, 120, 8))
    assert list(boxspline.estimate_noise(noisy, channel_axis=-1).sigma) == sigmas_alone(noisy)


def test_noise_that_lingers_from_frame_to_frame_keeps_its_level():
    lingering = ndimage.gaussian_filter1d(np.random.default_rng(0).normal(0, 20, (120, 120, 8)), 1)
    noisy = WAVES + lingering
    assert list(boxspline.estimate_noise(noisy, channel_axis=-1).sigma) == sigmas_alone(noisy)


def test_white_noise_between_strong_edges_is_found():
    bars = 1000.0 * (np.indices((120, 120))[1] % 40 > 20)
    noisy = np.random.default_rng(0).normal(bars, 10)
    assert boxspline.estimate_noise(noisy).level == pytest.approx(10, rel=0.05)
    assert np.std(boxspline.denoise(noisy) - bars) < 4
