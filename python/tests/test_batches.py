"""A batch gives what its images give alone, however it is cut into groups and spread over workers."""

import itertools
import logging
import threading

import numpy as np
import pytest
from program import discs, noise
from scipy import ndimage

import boxspline
from boxspline import Ellipse

BATCH = (3, 4)


@pytest.fixture(autouse=True, params=["one group", "several groups"])
def groups(request, monkeypatch):
    if request.param == "several groups":
        monkeypatch.setattr("boxspline._batches._VALUES_PER_GROUP", 9000)


@pytest.fixture
def cells():
    """Three images fit into a small group. Each has its own noise and place, and one has no cell."""
    cell = discs((30, 30))[6:54, 2:58]
    images = np.stack([np.roll(cell * (n != 5), n, 1) for n in range(np.prod(BATCH))]).reshape(*BATCH, *cell.shape)
    return np.random.default_rng(0).normal(images, np.linspace(3, 9, 12).reshape(*BATCH, 1, 1)).astype("f4")


def sigmas_of(image):
    return 1 + abs(image) / 100


def orientation_of(image, **options):
    found = boxspline.orientation(image, 2, **options)
    return np.stack([found.angle, found.coherence, found.direction[..., 0]], -1)


CALLS = {
    "gaussian": lambda image, **options: boxspline.gaussian_filter(image, Ellipse(4, 1, image / 30), **options),
    "scatter": lambda image, **options: boxspline.gaussian_filter(image, sigmas_of(image), scatter=True, **options),
    "box spline": lambda image, **options: boxspline.box_spline_filter(image, sigmas_of(image), **options),
    "deconvolve": lambda image, **options: boxspline.deconvolve(abs(image), sigmas_of(image), iterations=2, **options),
    "denoise": boxspline.denoise,
    "denoise by levels": lambda image, **options: boxspline.denoise(image, noise_image=5 * sigmas_of(image), **options),
    "orientation": orientation_of,
    "noise": lambda image, workers=None, **options: boxspline.estimate_noise(image, **options).level,
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_batch_is_its_images_on_any_workers(call, cells):
    mask = noise(cells.shape[2:]) > 3
    expected = np.array([[call(image, mask=mask, workers=1) for image in row] for row in cells])
    for workers in (1, 2, 5):
        assert np.array_equal(call(cells, axes=(2, 3), mask=mask, workers=workers), expected)
    # In the first order the images lie between each other, and in the second the core needs copies of them.
    for order, axes in (((2, 3, 0, 1), (0, 1)), ((2, 0, 3, 1), (0, 2))):
        found = call(cells.transpose(order).copy(), axes=axes, mask=mask, workers=3)
        assert np.array_equal(found, expected.transpose(*order, *range(4, expected.ndim)))


@pytest.mark.parametrize("radii", [(), (5, 15)])
def test_blobs_and_their_labels_run_on_through_a_batch(cells, radii):
    rows, labels = [], np.zeros(cells.shape, "u4")
    for index in np.ndindex(BATCH):
        own_rows, own_labels = boxspline.detect_blobs(cells[index], *radii, labels=True, ellipses=True, workers=1)
        labels[index] = np.where(own_labels > 0, own_labels + len(rows), 0)
        rows += [(*index, *row) for row in own_rows]
    assert len(rows) >= 11
    for workers in (1, 5):
        found = boxspline.detect_blobs(cells, *radii, axes=(2, 3), labels=True, ellipses=True, workers=workers)
        assert np.array_equal(found[0], rows) and np.array_equal(found[1], labels)


def test_the_log_follows_the_order_of_the_images(cells, caplog):
    with caplog.at_level(logging.INFO, "boxspline"):
        for index in np.ndindex(BATCH):
            boxspline.denoise(cells[index])
        boxspline.denoise(cells, axes=(2, 3), workers=5)
    assert caplog.messages[:12] == caplog.messages[12:] and len(set(caplog.messages)) == 12


@pytest.mark.parametrize("axis", [0, 1, 2])
@pytest.mark.parametrize("sigma", ["small", "large", "shared", "own"])
@pytest.mark.parametrize("mask", ["none", "shared", "own"])
def test_lines_are_what_each_gives_alone(smooth, axis, sigma, mask):
    lines = noise((2, 131, 70))
    lines[1, 5, 9], lines[0, 7] = np.nan, 1e30
    ramp = np.linspace(0, 6, 70)
    sigmas = {"small": 2, "large": 140, "shared": ramp, "own": ramp * noise((2, 131, 1)) / 255}[sigma]
    inside = {"none": None, "shared": ramp % 1 > 0.2, "own": lines > 20}[mask]

    def each(value, index):
        return value[index] if np.ndim(value) == 3 else value

    def moved(value):
        return np.moveaxis(value, 2, axis).copy() if np.ndim(value) == 3 else value

    alone = [smooth(lines[at], each(sigmas, at), mask=each(inside, at), workers=1) for at in np.ndindex(2, 131)]
    for workers in (1, 3):
        found = smooth(moved(lines), moved(sigmas), mask=moved(inside), axes=axis, workers=workers)
        assert np.array_equal(found, moved(np.reshape(alone, lines.shape)), equal_nan=True)


def test_lines_scatter_as_each_does_alone():
    lines, sigmas = noise((70, 90), "u1"), np.linspace(0, 6, 70)
    alone = [boxspline.gaussian_filter(line, sigmas, scatter=True, output="f8") for line in lines.T]
    assert np.array_equal(boxspline.gaussian_filter(lines, sigmas, scatter=True, axes=0, output="f8").T, alone)


@pytest.mark.parametrize("workers", [1, 5])
@pytest.mark.parametrize("axes", [(1, 3), (3, 1), 1])
@pytest.mark.parametrize(
    "call",
    [boxspline.gaussian_filter, boxspline.box_spline_filter, boxspline.deconvolve],
)
def test_an_error_names_the_first_bad_images_pixel_and_leaves_the_output(call, axes, workers):
    image = noise((3, 48, 4, 56))
    sigmas = np.ones_like(image)
    sigmas[1, 40, 3, 50], sigmas[2, :, :, :] = -1, -2
    untouched = np.full_like(image, 7)
    for output in (None, untouched):
        with pytest.raises(ValueError, match=r"sigma is -1 at pixel \[1, 40, 3, 50\]"):
            call(image, sigmas, axes=axes, workers=workers, output=output)
    assert (untouched == 7).all()


def test_an_error_in_a_map_that_lines_share_names_the_first_line():
    sigmas = np.ones((3, 1, 70))
    sigmas[2, 0, 9] = -1
    with pytest.raises(ValueError, match=r"at pixel \[2, 0, 9\]"):
        boxspline.gaussian_filter(noise((3, 200, 70)), sigmas, axes=2, workers=3)


def test_a_bad_noise_image_leaves_the_output(cells):
    levels, output = np.ones_like(cells), np.full_like(cells, 7)
    levels[2, 1, 30, 20] = -1
    with pytest.raises(ValueError, match=r"at pixel \[2, 1, 30, 20\]"):
        boxspline.denoise(cells, noise_image=levels, axes=(2, 3), output=output, workers=5)
    assert (output == 7).all()


@pytest.mark.parametrize("axes", [(1, 2), 2])
def test_progress_comes_on_the_callers_thread_and_can_stop_a_batch(axes):
    # No machine ends this before the third report, and it takes no memory until it is written.
    image = np.broadcast_to(noise((128, 128)), (2000, 128, 128))
    reports = []

    def progress(done):
        reports.append((done, threading.get_ident()))
        if len(reports) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        boxspline.deconvolve(image, 2, iterations=100, axes=axes, workers=3, progress=progress)
    assert {thread for _, thread in reports} == {threading.get_ident()}
    assert len(reports) == 3 and all(0 <= a <= b < 1 for (a, _), (b, _) in itertools.pairwise(reports))


@pytest.mark.parametrize("sigma", [2, 30, 127, 129, 400])
def test_lines_match_scipy_whether_summed_directly_or_downsampled(sigma):
    lines = np.cumsum(noise((3000, 5)) - 127.5, 0)
    expected = ndimage.gaussian_filter1d(lines, sigma, 0)
    assert abs(boxspline.gaussian_filter(lines, sigma, axes=0) - expected).max() < 0.002 * np.ptp(lines)
