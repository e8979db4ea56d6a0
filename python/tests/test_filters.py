"""What the filters do with NumPy arrays."""

import doctest
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from program import noise

import boxspline
from boxspline import Ellipse

PADDING_OF_MODE = {
    "reflect": "symmetric",
    "mirror": "reflect",
    "nearest": "edge",
    "wrap": "wrap",
    "constant": "constant",
}


def moments(smooth, dimension, *kernel, **options):
    """The covariance of the response to an impulse, in the array's axis order."""
    impulse = np.zeros((61,) * dimension)
    impulse[(30,) * dimension] = 1
    offsets = np.indices(impulse.shape).reshape(dimension, -1) - 30
    return (offsets * smooth(impulse, *kernel, **options).ravel()) @ offsets.T


@pytest.mark.parametrize("name", [name for name in boxspline.__all__ if name not in ("__version__", "NoiseEstimate")])
def test_the_docstrings_examples_run(name):
    (example,) = doctest.DocTestFinder(recurse=False).find(getattr(boxspline, name), globs={})
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > 0
    assert not failed
    assert not any(line.strip().startswith("{") for line in example.docstring.splitlines())


@pytest.mark.parametrize("mode", PADDING_OF_MODE)
@pytest.mark.parametrize("shape", [(50,), (9, 40), (7, 12, 30)])
def test_a_mode_means_what_it_does_in_scipy(smooth, mode, shape):
    image = noise(shape, "f8")
    padded = smooth(np.pad(image, 25, PADDING_OF_MODE[mode]), 1.2, mode="ignore")
    assert np.allclose(smooth(image, 1.2, mode=mode), padded[(slice(25, -25),) * len(shape)], atol=3e-3)


def test_kernels_are_in_the_arrays_axis_order(smooth):
    def expect(wanted, *kernel, **options):
        assert np.allclose(moments(smooth, len(wanted), *kernel, **options), wanted, atol=0.25, rtol=0.02)

    expect(np.diag([4, 16]), (2, 4))
    expect(np.diag([4, 16]), np.array([2, 4]))
    expect(np.diag([16, 4]), (2, 4), axes=(1, 0))
    expect(np.diag([0, 9]), 3, axes=-1)
    expect(np.diag([4, 9, 16]), (2, np.full((61, 1), 3.0), np.full((61, 61, 61), 4, "u1")))
    expect(np.diag([4, 16]), 2, spacing=(1, 0.5))
    expect([[7, 27**0.5], [27**0.5, 13]], Ellipse(4, 2, np.pi / 6))
    expect([[7, 27**0.5], [27**0.5, 13]], Ellipse(4, 2, np.full((61, 61), np.pi / 6)))
    expect([[10, 6, 0], [6, 10, 0], [0, 0, 4]], Ellipse(4, 2, direction=(1, 1, 0)))
    expect([[10, 6, 0], [6, 10, 0], [0, 0, 4]], Ellipse(4, 2, direction=np.tile([1, 1, 0], (61, 1))))
    matrix = np.array([[6, 1, -2], [1, 9, 3], [-2, 3, 12]])
    expect(matrix, covariance=matrix)
    expect(matrix, covariance=np.tile(matrix, (61, 1, 1)))


def test_scales_are_the_boxes_lengths():
    covariance = moments(boxspline.box_spline_filter, 2, scales=(13, 0, 5, 0))
    assert np.allclose(covariance, np.diag([24 / 12, 168 / 12]), atol=0.01)


@pytest.mark.parametrize("dtype", ["?", "u1", "i1", "u2", ">i2", "u4", "i8", "f2", "f4", ">f8", np.longdouble])
def test_the_result_has_the_inputs_type_and_is_rounded(smooth, dtype):
    image = (noise((20, 30)) // 2 > 60 if dtype == "?" else noise((20, 30)) // 2).astype(dtype)
    exact, result = smooth(image.astype(float), 2), smooth(image, 2)
    assert result.dtype == np.dtype(dtype).newbyteorder("=")
    assert np.abs(result - exact).max() <= (0.04 if result.dtype.kind == "f" else 0.5001)
    assert np.allclose(smooth(image, 2, output=float), exact)


def test_any_strides_give_the_same_bits(smooth):
    image = noise((30, 40))
    unaligned = np.frombuffer(b"0" + image.tobytes(), "f4", offset=1).reshape(image.shape)
    views = [image.T, image[::-1], image[:, ::2], image[3:9, 5:30], image[:, :1], unaligned]
    for view in [*views, np.broadcast_to(image[0], (9, 40))]:
        output = np.empty(view.shape[::-1], "f4").T
        assert smooth(view, view / 90, output=output) is output
        assert np.array_equal(output, smooth(view.copy(), view.copy() / 90))
    expected = smooth(image, 3)
    assert np.array_equal(smooth(image, 3, output=image), expected)


def test_other_axes_are_a_batch(smooth):
    image = noise((2, 14, 3, 20, 2))
    sigmas, mask = image[0, :, 0, :, 0] / 90, image[..., 0] > 30
    result = smooth(image, sigmas, axes=(1, 3), channel_axis=-1, mask=mask)
    for t, z, c in np.ndindex(2, 3, 2):
        assert np.array_equal(result[t, :, z, :, c], smooth(image[t, :, z, :, c], sigmas, mask=mask[t, :, z]))
    assert np.array_equal(smooth(image, (0, 2, 0, 1, 0)), smooth(image, (2, 1), axes=(1, 3)))
    assert smooth(np.zeros((0, 5)), 2).shape == (0, 5)


@pytest.mark.parametrize("dtype", ["f4", "f8", "i2", ">f4", "f2"])
@pytest.mark.parametrize("shape", [(150, 70), (12, 20, 37)])
def test_the_way_in_which_a_map_is_stored_changes_no_bit(smooth, shape, dtype):
    image, dimension = noise(shape), len(shape)
    ramp = np.linspace(2, 5, shape[0]).astype(dtype).reshape(-1, *[1] * (dimension - 1))
    rough = (noise(shape) / 80 + 1).astype(dtype)
    vectors = np.stack([rough, *np.broadcast_arrays(ramp, rough[::-1])][:dimension], -1).astype(dtype)
    matrices = (vectors[..., None] * vectors[..., None, :] + 2 * np.eye(dimension)).astype(dtype)

    def results(stored):
        ramps = stored(np.broadcast_to(ramp, shape))
        yield smooth(image, ramps)
        yield smooth(image, (ramps, stored(rough), 1.5)[:dimension])
        yield smooth(image, Ellipse(ramps, 1.5, stored(rough)))
        yield smooth(image, Ellipse(4, stored(rough), direction=stored(vectors)))
        yield smooth(image, covariance=stored(matrices))

    expected = list(results(np.ascontiguousarray))
    for stored in (np.asarray, np.asfortranarray, lambda each: np.flip(np.flip(each).copy())):
        assert all(map(np.array_equal, results(stored), expected))


def test_each_image_and_channel_has_its_own_noise():
    levels = np.array([[2.0, 5.0], [9.0, 3.0], [1.0, 7.0]])
    image = np.random.default_rng(0).normal(100, levels[:, :, None, None], (3, 2, 120, 130))
    assert np.allclose(boxspline.estimate_noise(image, axes=(2, 3), channel_axis=1).sigma, levels, rtol=0.06)
    result = boxspline.denoise(image, axes=(2, 3), channel_axis=1)
    assert np.all(result.std((2, 3)) < 0.2 * levels)
    assert np.array_equal(result[1], boxspline.denoise(image[1], channel_axis=0))


def test_the_level_map_is_taken_back_for_each_channel():
    image = np.random.default_rng(0).poisson(np.linspace(5, 200, 150), (2, 140, 150)).astype("f4")
    image[1] *= 3
    estimate = boxspline.estimate_noise(image, channel_axis=0)
    assert list(estimate.kind) == ["varying", "varying"]
    assert estimate.level[:, :, 75].mean(1) == pytest.approx([10, 30], rel=0.1)
    told = boxspline.denoise(image, channel_axis=0, noise_image=estimate.level)
    assert np.array_equal(told, boxspline.denoise(image, channel_axis=0))


@pytest.mark.parametrize("mean", [0.05, 0.3, 0.7])
@pytest.mark.parametrize("shape", [(128, 128), (24, 32, 32)])
def test_denoise_warns_if_integers_round_the_result_away(mean, shape):
    counts = np.random.default_rng(0).poisson(mean, shape).astype("u2")
    photons = {"noise": "poisson", "noise_gain": 1, "noise_offset": 0}
    with pytest.warns(RuntimeWarning, match="Rounding to integers undoes.*output=float"):
        rounded = boxspline.denoise(counts, **photons)
    assert rounded.mean() != pytest.approx(counts.mean(), rel=0.2)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert boxspline.denoise(counts, output=float, **photons).mean() == pytest.approx(counts.mean(), rel=0.05)
        boxspline.denoise(1000 * counts, **photons | {"noise_gain": 1000})


def test_denoise_asks_for_the_gain_of_counts_too_sparse_to_measure():
    with pytest.warns(RuntimeWarning, match="Next to nothing.*noise_gain and noise_offset"):
        boxspline.denoise(np.random.default_rng(0).poisson(0.05, (128, 128)), noise="poisson")


def test_denoise_warns_and_logs(caplog):
    image = np.random.default_rng(0).normal(100, 10, (80, 90))
    with pytest.warns(RuntimeWarning, match="Next to nothing was removed.*strength"):
        boxspline.denoise(image, noise_sigma=0.1)
    image[40, 40] = 900
    with caplog.at_level("INFO", "boxspline"):
        boxspline.denoise(image, hot_pixels=True)
    assert "noise of sigma 10" in caplog.text
    assert "1 hot pixels" in caplog.text


def test_a_bad_noise_image_leaves_the_output_untouched():
    output, levels = np.zeros((600, 30)), np.ones((600, 30))
    levels[590, 7] = np.nan
    with pytest.raises(ValueError, match=r"noise_image is nan at pixel \[590, 7\]"):
        boxspline.denoise(noise(output.shape), noise_image=levels, output=output)
    assert not output.any()


def test_photon_noise_gives_its_gain():
    counts = np.random.default_rng(0).poisson(np.linspace(5, 200, 400), (400, 400))
    assert boxspline.estimate_noise(3 * counts + 50, noise="poisson").gain == pytest.approx(3, rel=0.1)


def test_blobs_come_in_the_arrays_axis_order():
    z, y, x = np.indices((16, 50, 60))
    ball = 100.0 * ((3 * z - 21) ** 2 + (y - 20) ** 2 + (x - 40) ** 2 < 81)
    blobs = boxspline.detect_blobs(np.stack([0 * ball, ball], 1), 5, 15, spacing=(3, 1, 1), axes=(0, 2, 3))
    assert np.allclose(blobs[:, :5], [[7, 1, 20, 40, 9]], atol=0.6)
    assert boxspline.detect_blobs(ball, 5, 15, mask=x < 20).shape == (0, 5)


def bad_at_3_5(good, bad):
    values = np.broadcast_to(np.asarray(good, float), (8, 9, *np.shape(good))).copy()
    values[3, 5] = bad
    return values


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"sigma": -1}, ValueError, "sigma is -1"),
        ({"sigma": 1e9}, ValueError, "sigma is 1e.09.*limit"),
        ({"sigma": "wide"}, TypeError, "sigma has the type"),
        ({"sigma": (1, 2, 3)}, ValueError, "sigma has 3 values"),
        ({"sigma": np.ones((9, 8))}, ValueError, r"sigma has the shape \(9, 8\)"),
        ({"sigma": bad_at_3_5(1, np.nan)}, ValueError, r"sigma is nan at pixel \[3, 5\]"),
        ({"sigma": (1, bad_at_3_5(1, -2))}, ValueError, r"sigma is -2 at pixel \[3, 5\]"),
        ({"sigma": bad_at_3_5(1, 4), "max_sigma": 3}, ValueError, r"\[3, 5\].*max_sigma, 3"),
        ({"sigma": Ellipse(2, 1, bad_at_3_5(1, np.inf))}, ValueError, r"angle is inf at pixel \[3, 5\]"),
        ({"sigma": Ellipse(-2, 1)}, ValueError, "major is -2"),
        ({"sigma": Ellipse(2, 1, 0, direction=(1, 1))}, ValueError, "angle and a direction"),
        ({"covariance": [[1, 2], [2, 1]]}, ValueError, "covariance is.*semi-definite"),
        ({"covariance": bad_at_3_5(np.eye(2), [[2, 1], [0, 2]])}, ValueError, r"covariance.*\[3, 5\].*symmetric"),
        ({"covariance": np.eye(3)}, ValueError, "covariance has the shape"),
        ({"covariance": np.eye(2), "sigma": 1}, TypeError, "sigma.*covariance"),
        ({}, TypeError, "sigma"),
        ({"sigma": 1, "mode": "edge"}, ValueError, "mode is 'edge'"),
        ({"sigma": 1, "mask": np.ones(4)}, ValueError, "mask has the shape"),
        ({"sigma": 1, "axes": (0, 0)}, ValueError, "axes is"),
        ({"sigma": 1, "axes": 2}, ValueError, "axes has the axis 2"),
        ({"sigma": 1, "channel_axis": 0.5}, TypeError, "channel_axis is 0.5"),
        ({"sigma": 1, "spacing": (1, 0)}, ValueError, "spacing is"),
        ({"sigma": 1, "spacing": True}, ValueError, "spacing is True"),
        ({"sigma": 1, "workers": 0}, ValueError, "workers is 0"),
        ({"sigma": 1, "progress": 3}, TypeError, "progress is 3"),
        ({"sigma": 1, "output": np.zeros(3)}, ValueError, "output must"),
        ({"sigma": 1, "output": complex}, TypeError, "output has the type"),
        ({"sigma": 1, "image": np.zeros((3, 3), "U1")}, TypeError, "image has the type"),
        ({"sigma": 1, "image": np.ma.zeros((3, 3))}, TypeError, "image is a masked array"),
        ({"sigma": np.ones((2,) * 4), "image": np.zeros((2,) * 4)}, ValueError, "axes="),
    ],
)
def test_a_bad_argument_is_named_and_the_output_kept(smooth, options, error, message):
    output = np.full((8, 9), 7.0)
    with pytest.raises(error, match=message):
        smooth(**{"image": noise((8, 9)), "output": output, **options})
    assert np.all(output == 7)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (boxspline.box_spline_filter, {"sigma": 1, "iterations": 101}, "iterations is 101"),
        (boxspline.box_spline_filter, {"scales": (1, -1, 1, 1)}, "scales is"),
        (boxspline.box_spline_filter, {"sigma": bad_at_3_5(1, -1), "axes": 0}, r"at pixel \[3, 5\]"),
        (boxspline.gaussian_filter, {"sigma": bad_at_3_5(1, -1), "axes": 0}, r"at pixel \[3, 5\]"),
        (boxspline.gaussian_filter, {"fwhm": -1}, "fwhm"),
        (boxspline.denoise, {"quality": "good"}, "quality is 'good'"),
        (boxspline.denoise, {"strength": -1}, "strength is -1"),
        (boxspline.denoise, {"noise_sigma": (1, 2)}, "noise_sigma has 2 values"),
        (boxspline.denoise, {"noise_sigma": 1, "noise": "poisson"}, "noise_sigma"),
        (boxspline.denoise, {"noise_gain": 1}, "noise_gain"),
        (boxspline.estimate_noise, {"noise": "pink"}, "noise is 'pink'"),
        (boxspline.detect_blobs, {"min_radius": 5, "max_radius": 2}, "min_radius and max_radius are 5 to 2"),
        (boxspline.detect_blobs, {"min_radius": 2, "max_radius": 5, "threshold": -1}, "threshold is -1"),
    ],
)
def test_other_bad_arguments_are_named(function, options, message):
    with pytest.raises(ValueError, match=message):
        function(noise((8, 9)), **options)


def test_a_kernel_too_large_for_the_memory_is_a_memory_error():
    with pytest.raises(MemoryError, match="Not enough memory"):
        boxspline.box_spline_filter(noise((4, 4, 4)), Ellipse(250, 100, direction=(1, 2, 3)), iterations=20)


def test_two_threads_are_in_the_core_at_once():
    """Each call goes on only when the other has reached its own callback, and a third thread runs meanwhile."""
    image, meeting, met = noise((1500, 1500)), threading.Barrier(2, timeout=60), set()

    def meet(done):
        if threading.get_ident() not in met:
            assert done < 1
            met.add(threading.get_ident())
            meeting.wait()

    with ThreadPoolExecutor(2) as pool:
        calls = [pool.submit(boxspline.denoise, image, quality="best", workers=1, progress=meet) for _ in range(2)]
        turns = 0
        while not calls[0].done():
            time.sleep(0.001)
            turns += 1
    assert np.array_equal(calls[0].result(), calls[1].result())
    # Holding the GIL, the calls would give this thread a turn only at each callback.
    assert turns > 200


def test_progress_rises_to_one_and_can_end_the_call():
    image, reports = noise((4, 1000, 1000)), []
    boxspline.denoise(image, axes=(1, 2), quality="best", progress=reports.append)
    assert 0 <= reports[0] < reports[-1] == 1
    assert reports == sorted(reports)

    def stop(done):
        raise ValueError(done)

    with pytest.raises(ValueError, match=r"^0\."):
        boxspline.denoise(image, axes=(1, 2), quality="best", progress=stop)


def test_ctrl_c_stops_a_long_call():
    script = (
        "import boxspline, numpy, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "image = numpy.random.rand(2000, 2000); print(flush=True);"
        "boxspline.box_spline_filter(image, boxspline.Ellipse(200, 0.3, image * 99), iterations=50)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(1)
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


@pytest.mark.parametrize(
    "call",
    [
        "box_spline_filter(a, 8)",
        "box_spline_filter(a, a)",
        "gaussian_filter(a, 8)",
        "gaussian_filter(a, a)",
        "denoise(a)",
    ],
)
def test_8192_squared_floats_need_little_beyond_input_and_output(call):
    script = (
        "import boxspline, numpy, re;"
        "peak = lambda: int(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1]) / 1024;"
        "a = numpy.random.default_rng(0).random((8192, 8192), 'f4'); before = peak();"
        f"boxspline.{call[:-1]}, workers=2); print(peak() - before)"
    )
    assert 256 <= float(subprocess.check_output([sys.executable, "-c", script])) < 256 + 64


def test_only_numpy_is_imported():
    script = "import boxspline, sys; boxspline.denoise([[1, 2], [3, 4]]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"itk", "SimpleITK", "xarray", "dask", "scipy"} & set(loaded)
