import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import dask
import dask.array as da
import ngff_zarr
import numpy as np
import pytest
from distributed import Client, LocalCluster
from PIL import Image
from program import ROOT, SAMPLES, field_of_discs, noise
from scipy import ndimage

import boxspline
from boxspline import Ellipse


@pytest.fixture
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as connected,
    ):
        yield connected


def noisy_photograph(copies=(1, 1)):
    clean = np.tile(np.asarray(Image.open(SAMPLES / "camera.png"), "f4"), copies)
    return clean + np.random.default_rng(0).normal(0, 15, clean.shape).astype("f4")


def test_chunks_share_the_level_map_of_correlated_noise(client):
    image = ndimage.gaussian_filter(noisy_photograph(), 0.7)
    image[:, 200:230] = 0
    assert_chunks_equal_the_whole(boxspline.denoise, image, 200, rician=True, hot_pixels=True)
    lazy, whole = boxspline.estimate_noise(da.from_array(image, 90)), boxspline.estimate_noise(image)
    assert lazy.kind == whole.kind == "correlated"
    assert isinstance(lazy.level, da.Array)
    assert np.array_equal(lazy.level.compute(), whole.level)
    assert_chunks_equal_the_whole(boxspline.denoise, image, 200, noise_image=lazy.level)


def test_a_huge_image_has_the_level_of_its_tiles_also_in_chunks():
    tile = ndimage.gaussian_filter(noisy_photograph(), 0.7).astype("u1")
    mosaic = np.tile(tile, (16, 16))
    whole = boxspline.estimate_noise(da.from_array(mosaic, -1))
    assert whole.sigma == pytest.approx(boxspline.estimate_noise(tile).sigma, rel=0.1)
    assert boxspline.estimate_noise(da.from_array(mosaic, 1500)).sigma == whole.sigma


def assert_chunks_equal_the_whole(function, image, chunks, *arguments, **options):
    lazy = da.from_array(image, chunks)
    result = function(lazy, *arguments, **options)
    assert isinstance(result, da.Array)
    assert result.chunks == lazy.chunks
    assert np.array_equal(result.compute(), function(image, *arguments, **options))


@pytest.mark.parametrize("mode", ["reflect", "mirror", "nearest", "wrap", "constant", "ignore"])
@pytest.mark.parametrize(("shape", "chunks"), [((9000,), 700), ((530, 700), (100, 130)), ((70, 80, 140), 30)])
def test_smoothing_in_chunks_equals_the_whole(smooth, mode, shape, chunks):
    image = noise(shape)
    assert_chunks_equal_the_whole(smooth, image, chunks, 4, mode=mode)
    sigmas = np.linspace(0, 4, shape[-1]) + image / 1000
    assert_chunks_equal_the_whole(smooth, image, chunks, da.from_array(sigmas, 50), mode=mode, mask=image > 9)


def test_batches_channels_and_ellipses_in_chunks(smooth):
    image = noise((300, 3, 2, 280))
    ellipses = Ellipse(5, 2, np.linspace(0, 3, 280))
    assert_chunks_equal_the_whole(smooth, image, (90, 2, 1, 64), ellipses, axes=(0, 3), channel_axis=2)
    assert_chunks_equal_the_whole(smooth, image[:, 0, 0], 7, 200)


@pytest.mark.parametrize("options", [{}, {"quality": "best"}, {"noise": "poisson"}, {"noise_sigma": 9}])
def test_denoising_in_chunks_equals_the_whole(options):
    image = noisy_photograph((2, 2))[:700, :800]
    assert_chunks_equal_the_whole(boxspline.denoise, image, (150, 130), mask=image < 240, **options)


def test_volumes_and_batches_are_measured_as_wholes():
    image = np.random.default_rng(0).normal(0, np.array([2, 7])[:, None, None, None], (2, 20, 30, 170)).astype("f4")
    assert_chunks_equal_the_whole(boxspline.denoise, image, (1, 9, 20, 50), axes=(1, 2, 3))
    assert_chunks_equal_the_whole(boxspline.denoise, image[:, :3], (1, 2, 20, 50), axes=(2, 3), channel_axis=0)
    lazy = boxspline.estimate_noise(da.from_array(image, 13), axes=(1, 2, 3))
    assert np.array_equal(lazy.sigma, boxspline.estimate_noise(image, axes=(1, 2, 3)).sigma)


def test_detection_in_chunks_equals_the_whole():
    image = field_of_discs(21, 3)
    blobs = boxspline.detect_blobs(image, 4, 12)
    assert len(blobs) == 3 * 21 * 3
    assert np.array_equal(boxspline.detect_blobs(da.from_array(image, 300), 4, 12), blobs)


def test_nothing_is_computed_until_it_is_asked_for(smooth):
    def fail(block):
        raise RuntimeError("computed")

    lazy = da.zeros((600, 600), chunks=200).map_blocks(fail, meta=np.empty((0, 0)))
    for result in (boxspline.denoise(lazy, mask=lazy), smooth(lazy, lazy, max_sigma=3)):
        with pytest.raises(RuntimeError, match="computed"):
            result.compute()


def test_a_cluster_of_processes_gives_the_same_bits(client, smooth):
    image = noisy_photograph((2, 1))
    assert_chunks_equal_the_whole(boxspline.denoise, image, 200)
    assert_chunks_equal_the_whole(smooth, image, 200, Ellipse(6, 2, image / 99))


def save(name, pixels, dims, chunks):
    space = [axis for axis in dims if axis in "zyx"]
    scale, translation = ({axis: first + n for n, axis in enumerate(space)} for first in (0.25, 10.0))
    image = ngff_zarr.to_ngff_image(
        pixels, list(dims), scale, translation, axes_units=dict.fromkeys(space, "micrometer")
    )
    with dask.config.set(scheduler="threads"):
        ngff_zarr.to_ome_zarr(name, ngff_zarr.to_multiscales(image, scale_factors=[], chunks=chunks))


def start(*options):
    example = [sys.executable, ROOT / "examples" / "dask_zarr.py", "in.zarr", "out.zarr", *options]
    return subprocess.Popen(example, stderr=subprocess.PIPE, text=True)


def finish(process):
    errors = process.communicate(timeout=600)[1]
    assert process.returncode == 0, errors
    before, after = (ngff_zarr.from_ome_zarr(name).images[0] for name in ("in.zarr", "out.zarr"))
    for member in ("dims", "scale", "translation", "axes_units"):
        assert getattr(after, member) == getattr(before, member)
    return after.data.compute(scheduler="threads")


def test_the_example_denoises_each_time_point_and_channel(client):
    pixels = noisy_photograph((4, 1)).reshape(2, 2, 512, 512)
    save("in.zarr", pixels, "tcyx", (1, 1, 150, 130))
    assert np.array_equal(
        finish(start("--scheduler", client.scheduler.address)), boxspline.denoise(pixels, axes=(2, 3))
    )


def test_the_example_smooths_a_volume_on_the_default_cluster():
    pixels, sigmas = noise((40, 50, 60)), noise((40, 50, 60))[::-1] / 60
    save("in.zarr", pixels, "zyx", (16, 30, 25))
    save("sigmas.zarr", sigmas, "zyx", 64)
    expected = boxspline.box_spline_filter(pixels, sigmas, mode="nearest")
    assert np.array_equal(finish(start("--sigmas", "sigmas.zarr")), expected)


def test_a_bad_map_ends_the_example_with_its_message_and_no_output():
    sigmas = np.ones((300, 300), "f4")
    sigmas[250, 50] = -3
    save("in.zarr", noise((300, 300)), "yx", 100)
    save("sigmas.zarr", sigmas, "yx", 100)
    process = start("--sigmas", "sigmas.zarr")
    assert "sigma is -3 at pixel [250, 50]" in process.communicate(timeout=300)[1]
    assert process.returncode == 1
    assert sorted(path.name for path in Path().iterdir()) == ["in.zarr", "sigmas.zarr"]


def test_the_example_survives_the_loss_of_a_worker(client):
    pixels = noisy_photograph((8, 8))
    save("in.zarr", pixels, "yx", 256)
    process = start("--scheduler", client.scheduler.address, "--noise-sigma", "15")
    written = 0
    while written < 10 and process.poll() is None:
        time.sleep(0.02)
        written = sum(path.is_file() for path in Path().glob("*/result.ome.zarr/**/[0-9]*"))
    os.kill(next(iter(client.cluster.workers.values())).pid, signal.SIGKILL)
    assert 10 <= written < 16 * 16
    assert np.array_equal(finish(process), boxspline.denoise(pixels, noise_sigma=15))


def test_a_lazy_map_that_is_not_finite_is_refused_by_its_name():
    with pytest.raises(ValueError, match="sigma holds a value that is not finite"):
        boxspline.gaussian_filter(da.ones((20, 20)), da.full((20, 20), np.inf))
