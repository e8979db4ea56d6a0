import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import itk
import numpy as np
import pytest
import zarr
from distributed import Client, LocalCluster
from PIL import Image
from program import SAMPLES, noise

EXAMPLE = Path(__file__).parents[2] / "examples" / "dask_zarr.py"
ACCURACY = 1e-5 * 255


@pytest.fixture
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as connected,
    ):
        yield connected


def start(*options, stderr=None):
    return subprocess.Popen(
        [sys.executable, EXAMPLE, "in.zarr", "out.zarr", *options], stdout=subprocess.PIPE, stderr=stderr, text=True
    )


def finish(process):
    printed = process.communicate(timeout=600)[0]
    assert process.returncode == 0
    return printed


def noisy_photograph(copies):
    clean = np.tile(np.asarray(Image.open(SAMPLES / "camera.png"), "f4"), copies)
    pixels = clean + np.random.default_rng(0).normal(0, 15, clean.shape).astype("f4")
    zarr.save_array("in.zarr", pixels, chunks=(150, 130))
    return pixels


def test_denoising_in_chunks_equals_the_whole(client):
    pixels = noisy_photograph((1, 1))
    printed = finish(start("--scheduler", client.scheduler.address))
    level = float(re.search(r"noise sigma (\S+)", printed)[1])
    assert level == pytest.approx(15, rel=0.05)
    assert "100% Completed" in printed
    whole = itk.anisotropic_box_spline_smoothing_image_filter(pixels, noise_sigma=level)
    assert np.abs(zarr.load("out.zarr") - whole).max() < ACCURACY


def test_a_volume_under_a_map_on_the_default_cluster():
    pixels, sigmas = noise((40, 50, 60)), noise((40, 50, 60))[::-1] / 60
    zarr.save_array("in.zarr", pixels, chunks=(16, 30, 25))
    zarr.save_array("sigmas.zarr", sigmas)
    finish(start("--sigmas", "sigmas.zarr"))
    whole = itk.space_variant_box_spline_image_filter(pixels, sigma_image=sigmas)
    assert np.abs(zarr.load("out.zarr") - whole).max() < ACCURACY


def test_a_bad_map_ends_the_run_with_its_message_and_no_output():
    sigmas = np.ones((60, 60), "f4")
    sigmas[50, 50] = -3
    zarr.save_array("in.zarr", noise((60, 60)), chunks=(30, 30))
    zarr.save_array("sigmas.zarr", sigmas)
    process = start("--sigmas", "sigmas.zarr", stderr=subprocess.PIPE)
    assert "SigmaImage is -3" in process.communicate(timeout=300)[1]
    assert process.returncode == 1
    assert sorted(path.name for path in Path().iterdir()) == ["in.zarr", "sigmas.zarr"]


def test_the_result_survives_the_loss_of_a_worker(client):
    pixels = noisy_photograph((6, 6))
    process = start("--scheduler", client.scheduler.address, "--noise-sigma", "15")
    written = 0
    while written < 10 and process.poll() is None:
        time.sleep(0.02)
        written = len(list(Path().glob("*/result.zarr/[0-9]*")))
    os.kill(next(iter(client.cluster.workers.values())).pid, signal.SIGKILL)
    assert 10 <= written < 21 * 24
    finish(process)
    whole = itk.anisotropic_box_spline_smoothing_image_filter(pixels, noise_sigma=15)
    assert np.abs(zarr.load("out.zarr") - whole).max() < ACCURACY
