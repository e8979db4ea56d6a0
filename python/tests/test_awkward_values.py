"""Every algorithm on the same picture in awkward values. Each gives the same result, or refuses by naming the pixel."""

from functools import partial

import numpy as np
import pytest

import boxspline

Y, X = np.indices((128, 128))
DISCS = 20 + 100.0 * (np.hypot(Y % 64 - 40, X % 64 - 40) < 10)
PICTURE = np.random.default_rng(0).poisson(DISCS).astype(float)
SIGMAS = 1 + X / 64
FAR = np.s_[64:, 64:]


def blobs(image):
    """Draws each blob's response at its centre."""
    found = boxspline.detect_blobs(image)
    assert len(found) == 4
    return sum(response * np.exp(-np.hypot(Y - y, X - x) / radius) for y, x, radius, response in found)


# How the result follows the image: as its values, as their differences, not at all, or only under a factor.
ALGORITHMS = {
    "gaussian": (partial(boxspline.gaussian_filter, sigma=3), "values"),
    "lines": (partial(boxspline.gaussian_filter, sigma=boxspline.Ellipse(4, 1, X * Y)), "values"),
    "scatter": (partial(boxspline.gaussian_filter, sigma=SIGMAS, scatter=True), "factor"),
    "box spline": (partial(boxspline.box_spline_filter, sigma=SIGMAS), "values"),
    "3-D box spline": (lambda image: boxspline.box_spline_filter(np.stack([image] * 4), 2)[1], "values"),
    "denoise": (boxspline.denoise, "values"),
    "white": (partial(boxspline.denoise, noise="gaussian", quality="best", hot_pixels=True), "values"),
    "photons": (partial(boxspline.denoise, noise="poisson"), "values"),
    "rician": (partial(boxspline.denoise, rician=True), "factor"),
    "level": (lambda image: boxspline.estimate_noise(image).level, "differences"),
    "orientation": (lambda image: boxspline.orientation(image, 3).coherence, "nothing"),
    "deconvolve": (partial(boxspline.deconvolve, sigma=1.5, iterations=5), "factor"),
    "accelerated": (partial(boxspline.deconvolve, sigma=1.5, iterations=5, accelerate=True), "factor"),
    "laplacian": (partial(boxspline.gaussian_laplace, sigma=(1.5, 3.5)), "differences"),
    "mapped laplacian": (partial(boxspline.gaussian_laplace, sigma=SIGMAS), "differences"),
    "precise": (partial(boxspline.gaussian_filter, sigma=SIGMAS, precise=True), "values"),
    "weights": (partial(boxspline.gaussian_filter, sigma=2, weights=X % 3, labels=Y // 40, fill=True), "values"),
    "gradient": (partial(boxspline.gaussian_gradient_magnitude, sigma=2), "differences"),
    "sato": (partial(boxspline.ridges, sigmas=(2, 4)), "differences"),
    "hessian": (lambda image: boxspline.hessian(image, 2, eigenvalues=True)[..., 0], "differences"),
    "frangi": (partial(boxspline.ridges, sigmas=(2, 4), measure="frangi"), "nothing"),
    "detect": (blobs, "differences"),
}
# Only these may refuse an outlier, since they carry each pixel's light to others.
MAY_REFUSE = {"scatter", "deconvolve", "accelerated"}


def assert_same(found, expected, tolerance=2e-3):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * expected.max())


@pytest.mark.parametrize(
    ("factor", "dtype"), [(1e-200, "f8"), (1e-50, "f8"), (1e-30, "f4"), (1e19, "f4"), (1e28, "f4"), (1e200, "f8")]
)
@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_scale_does_not_matter(name, factor, dtype):
    run, follows = ALGORITHMS[name]
    assert_same(run((PICTURE * factor).astype(dtype)) / (1 if follows == "nothing" else factor), run(PICTURE))


@pytest.mark.parametrize(("offset", "dtype"), [(1e7, "i4"), (-1e9, "i4"), (1e12, "f8")])
@pytest.mark.parametrize("name", [name for name, (_, follows) in ALGORITHMS.items() if follows != "factor"])
def test_an_offset_does_not_matter(name, offset, dtype):
    run, follows = ALGORITHMS[name]
    # Results in integers are rounded, so those are compared through doubles.
    image = (PICTURE + offset).astype(float if follows == "values" else dtype)
    assert_same(run(image) - (offset if follows == "values" else 0), run(PICTURE))


@pytest.mark.parametrize("side", [1, 6])
@pytest.mark.parametrize(("fill", "dtype"), [(-3.4e38, "f4"), (1e37, "f4"), (1e20, "f4"), (-1.7e308, "f8")])
@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_fill_value_in_a_corner_leaves_the_far_one_alone(name, fill, dtype, side):
    run, _ = ALGORITHMS[name]
    image = PICTURE.astype(dtype)
    image[:side, 1 : side + 1] = fill
    try:
        found = run(image)
    except ValueError as error:
        if name in MAY_REFUSE and f"{fill:g} at pixel [0, 1]" in str(error):
            return
        raise
    # These fit a curve of levels to the whole image, which a corner of 200 moves by 2% too.
    assert_same(found[FAR], run(PICTURE)[FAR], 0.03 if name in ("denoise", "rician", "level") else 2e-3)


def test_a_tiny_ground_does_not_make_outliers_of_the_picture():
    discs = np.where(DISCS > 20, 100, 1e-30)
    assert_same(blobs(discs), blobs(DISCS))
    assert_same(boxspline.deconvolve(discs, 1), boxspline.deconvolve(DISCS - 20, 1))
