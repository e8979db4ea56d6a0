"""The Gaussian's own options, its derivatives under a map, and the guide's recipes."""

import re

import dask.array as da
import numpy as np
import pytest
from program import ROOT, filtered, noise, write_mha
from scipy import ndimage

import boxspline

Y, X = np.indices((300, 280))
IMAGE = noise(X.shape)
SIGMAS = (1 + X / 100).astype("f4")
SELECTION = {
    "weights": IMAGE[::-1].copy(),
    "labels": (X // 50 + Y // 70).astype("u1"),
    "mask": (IMAGE > 50).astype("u1"),
}


def test_weights_are_a_normalised_convolution():
    weights = SELECTION["weights"]
    for mode in ("reflect", "constant"):
        totals, sums = (ndimage.gaussian_filter(each, 3, mode=mode) for each in (weights * IMAGE, weights))
        np.testing.assert_allclose(
            boxspline.gaussian_filter(IMAGE, 3, weights=weights, mode=mode), totals / sums, atol=0.3
        )
    assert np.isnan(boxspline.gaussian_filter(IMAGE, 3, weights=X < 10)[:, 60:]).all()


@pytest.mark.parametrize("function", [boxspline.gaussian_filter, boxspline.gaussian_laplace])
@pytest.mark.parametrize("sigma", [2, SIGMAS])
def test_each_label_is_a_mask(function, sigma):
    labels = SELECTION["labels"]
    found = function(IMAGE, sigma, labels=labels)
    for label in (0, 4):
        own = labels == label
        expected = function(IMAGE, sigma, mask=own)[own]
        np.testing.assert_allclose(found[own], expected, atol=0.01 * np.ptp(expected))


def test_each_line_of_a_batch_has_its_own_weights_and_labels():
    found = boxspline.gaussian_filter(IMAGE, 2, axes=1, **SELECTION)
    for row in (0, 299):
        own = {name: each[row] for name, each in SELECTION.items()}
        assert np.array_equal(found[row], boxspline.gaussian_filter(IMAGE[row], 2, **own))


def test_equal_beads_have_equal_peaks_if_precise():
    beads = np.zeros((41, 41, 41, 2))
    beads[18, 18, 18, 0] = beads[19, 19, 19, 1] = 1
    sigmas = np.linspace(2.2, 2.201, 41)
    peaks = boxspline.gaussian_filter(beads, sigmas, precise=True, channel_axis=-1).max((0, 1, 2))
    np.testing.assert_allclose(peaks, (2 * np.pi * 2.2005**2) ** -1.5, rtol=0.01)


def test_a_width_below_a_voxel_is_kept_in_any_number_of_axes():
    point = np.pad(np.ones((1,) * 4), 3)
    profile = boxspline.gaussian_filter(point, fwhm=3, spacing=4.07, keep_variance=True).sum((0, 1, 2))
    assert 2.3548 * 4.07 * np.sqrt(profile @ np.arange(-3, 4) ** 2) == pytest.approx(3, rel=0.01)


def test_the_hessian_of_a_quadric_is_the_same_under_any_map():
    quadric = (Y**2 + 3 * X * Y + 2 * X**2).astype(float)
    found = boxspline.hessian(quadric, boxspline.Ellipse(2 * SIGMAS, SIGMAS, X * Y), spacing=(1, 0.5))
    assert abs(found[100:200, 120:160] - [[2, 6], [6, 16]]).max() < 1e-6


@pytest.mark.parametrize("function", [boxspline.gaussian_filter, boxspline.hessian])
@pytest.mark.parametrize("mode", ["reflect", "wrap", ("wrap", "nearest")])
@pytest.mark.parametrize("options", [{}, {"fill": True, **SELECTION}])
def test_dask_gives_the_same_bits(function, mode, options):
    lazy = function(da.from_array(IMAGE, 100), SIGMAS, mode=mode, **options)
    np.testing.assert_array_equal(lazy.compute(), function(IMAGE, SIGMAS, mode=mode, **options))


def test_the_program_gives_the_same_bits():
    flags = ["--fill", "--keep-variance", "--stream", 3, "--sigma-image", write_mha("sigmas.mha", SIGMAS / 2)]
    for name, each in SELECTION.items():
        flags += [f"--{name}", write_mha(f"{name}.mha", each)]
    options = {"sigma": SIGMAS / 2, "mode": "nearest", "fill": True, "keep_variance": True, **SELECTION}
    smoothed = filtered("smooth", IMAGE, "--kernel", "gaussian", "--precise", *flags)
    assert np.array_equal(smoothed, boxspline.gaussian_filter(IMAGE, precise=True, **options))
    assert np.array_equal(filtered("laplace", IMAGE, *flags), boxspline.gaussian_laplace(IMAGE, **options))


@pytest.mark.parametrize("name", ["weights", "labels"])
def test_a_bad_selection_is_named_and_leaves_the_output_alone(name):
    output, bad = np.zeros((2, 8, 9)), np.ones((2, 8, 9))
    bad[1, 2, 3] = -0.5
    with pytest.raises(ValueError, match=rf"{name} is -0.5 at pixel \[1, 2, 3\]"):
        boxspline.gaussian_filter(np.ones(bad.shape), 1, output=output, axes=(1, 2), **{name: bad})
    assert not output.any()


def test_an_unknown_keyword_is_refused():
    with pytest.raises(TypeError, match="maks is no keyword"):
        boxspline.gaussian_laplace(IMAGE, 1, maks=X > 0)


def test_the_guides_recipes_do_what_they_say():
    ground, objects = 50 + X / 10, np.hypot(Y - 150, X - 140) < 12
    wavelengths = 400 + np.arange(4000) / 10
    spectrum = np.isin(np.arange(4000), (500, 3500)).astype(float)
    given = {"image": ground + 100 * objects, "objects": objects, "wavelengths": wavelengths, "step": 0.1}
    given |= {"spectrum": spectrum, "sigmas": SIGMAS, "points": np.array([[0.2, 1], [99, 200.4], [99, 200]])}
    names = {"np": np, "boxspline": boxspline, **given}
    exec(re.search("## Recipes\n+```python(.*?)```", (ROOT / "docs/guide.md").read_text(), re.DOTALL)[1], names)
    assert names["band"][150, 140] == pytest.approx(100 * np.exp(-0.5), rel=0.02)
    assert abs(names["background"] - ground)[objects].max() < 0.6
    peaks = names["observed"][[500, 3500]]
    assert peaks == pytest.approx(0.1 * 2.3548 * 500 / wavelengths[[500, 3500]] / np.sqrt(2 * np.pi), rel=0.01)
    assert names["density"].sum() == pytest.approx(3)
