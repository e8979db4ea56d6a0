"""The ridge filter against its formulas, and through its fronts."""

import dask.array as da
import numpy as np
import pytest
from program import filtered, read_mha
from scipy import ndimage

import boxspline


def texture(*shape):
    return ndimage.gaussian_filter(np.random.default_rng(0).normal(size=shape), 1.5).astype("f4")


def curvatures(image, sigma):
    """The eigenvalues of the scaled Hessian of a dark ridge, ascending."""
    units = np.eye(image.ndim, dtype=int)
    rows = [[ndimage.gaussian_filter(image.astype(float), sigma, a + b, truncate=8) for a in units] for b in units]
    return np.linalg.eigvalsh(sigma**2 * np.moveaxis(rows, (0, 1), (-2, -1)))


def sato(values, sheets, gamma):
    *others, strongest = values
    if strongest <= 0 or len(values) == 2:
        return max(strongest, 0)
    if sheets:
        return strongest * np.prod([max(1 - max(each, -each / 4) / strongest, 0) for each in others])
    return np.sqrt(strongest * max(others[1], 0))


def frangi(values, sheets, gamma):
    *others, strongest = sorted(values, key=abs)
    clear = 1 - np.exp(-(values @ values) / (2 * gamma**2))
    if len(values) == 2 or sheets:
        return clear * np.exp(-2 * (others[-1] / strongest) ** 2) if strongest > 0 else 0
    if min(strongest, others[1]) <= 0:
        return 0
    return (
        clear * (1 - np.exp(-2 * (others[1] / strongest) ** 2)) * np.exp(-2 * others[0] ** 2 / (strongest * others[1]))
    )


@pytest.mark.parametrize("formula", [sato, frangi])
@pytest.mark.parametrize(("shape", "sheets"), [((30, 40), False), ((10, 12, 14), False), ((10, 12, 14), True)])
@pytest.mark.parametrize("dark", [False, True])
def test_ridges_are_their_formula_in_plain_loops(formula, shape, sheets, dark):
    image, sigmas = texture(*shape), (1, 2, 3.5)
    values = [curvatures(image if dark else -image, sigma) for sigma in sigmas]
    gamma = np.linalg.norm(values, axis=-1).max() / 2
    each = np.reshape(
        [[formula(of_sigma[at], sheets, gamma) for of_sigma in values] for at in np.ndindex(shape)], (*shape, -1)
    )
    found, scales = boxspline.ridges(image, sigmas, measure=formula.__name__, dark=dark, sheets=sheets, scales=True)
    # Frangi's measure jumps where two eigenvalues have one magnitude, and Sato's root is steep at 0.
    errors = abs(found - each.max(-1)) / each.max()
    assert np.quantile(errors, 0.995) < 3e-3
    assert errors.max() < 0.1
    assert np.mean(scales == np.where(each.max(-1) > 0, np.take(sigmas, each.argmax(-1)), 0)) > 0.99


@pytest.mark.parametrize("measure", ["sato", "frangi"])
def test_dask_the_program_and_a_batch_give_the_same_bits(measure):
    image = texture(150, 130)
    found, scales = boxspline.ridges(image, (1, 3.5), measure=measure, scales=True)
    assert np.array_equal(boxspline.ridges(da.from_array(image, 50), (1, 3.5), measure=measure).compute(), found)
    assert np.array_equal(
        boxspline.ridges(np.stack([9 * image, image]), (1, 3.5), measure=measure, axes=(1, 2))[1], found
    )
    for pieces in (1, 4):
        flags = ["--sigmas", 1, 3.5, "--measure", measure, "--stream", pieces, "--save-scales", "scales.mha"]
        assert np.array_equal(filtered("ridges", image, *flags, "--preview", "look.png"), found)
        assert np.array_equal(read_mha("scales.mha"), scales)


def with_fill(name):
    """An image in which chunks of 50 hold only a fill value, or that and zeros, and where its outliers are."""
    image = 100 * texture(250, 200)
    image[:140, :140] = 0
    image[:70, :70] = image[200:203, 150] = -3.4e38
    if name == "two fills":
        image[:70, :70] = 1e33
    elif name == "no gap":
        # Each chunk sees a gap, or all its values on one side of it. The whole image has none.
        image[:70, :70] = 1e33
        image[5, 5] = 1e27
    elif name == "tiny ground":
        image[:70, :70] = image[200:203, 150] = 1e-30
    return image, (abs(image) > 1e30) & (name != "no gap")


@pytest.mark.parametrize("name", ["one fill", "two fills", "no gap", "tiny ground"])
def test_outliers_do_not_set_gamma_however_the_image_is_cut(name):
    image, outliers = with_fill(name)
    options = {"sigmas": (1, 3.5), "measure": "frangi"}
    found = boxspline.ridges(image, **options)
    hessians = [s**2 * boxspline.hessian(image.astype(float), s, mask=~outliers) for s in options["sigmas"]]
    gamma = np.linalg.norm(hessians, axis=(-2, -1)).max() / 2
    assert (gamma > 1e30) == (name == "no gap")
    assert abs(found - boxspline.ridges(image, gamma=gamma, **options)).max() < 1e-5
    assert np.array_equal(boxspline.ridges(da.from_array(image, 50), **options).compute(), found)
    assert np.array_equal(filtered("ridges", image, "--sigmas", 1, 3.5, "--measure", "frangi", "--stream", 5), found)


def test_outliers_are_left_out_of_each_channel_of_a_masked_volume():
    image = np.stack([texture(70, 30, 40), 3 * texture(70, 30, 40)], -1)
    options = {"sigmas": 1, "measure": "frangi", "mode": "wrap", "channel_axis": -1, "mask": np.arange(40) > 3}
    image[:, :, :4] = 1e25
    image[:2, :, :, 0] = np.nan
    expected = boxspline.ridges(image, **options)
    image[:2, :, :, 0] = 1e37
    found = boxspline.ridges(image, **options)
    assert np.array_equal(found[8:-8], expected[8:-8])
    assert np.array_equal(found[..., 1], expected[..., 1])
    assert expected[8:-8].max() > 0.3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sigmas": []}, "sigmas is empty"),
        ({"sigmas": [1, -2]}, "sigmas has -2"),
        ({"measure": "meijering"}, "measure is 'meijering'"),
        ({"gamma": 1}, "gamma belongs to Frangi's"),
        ({"axes": 0}, "this one is 1-D"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        boxspline.ridges(texture(8, 9), **{"sigmas": 1, **options})
