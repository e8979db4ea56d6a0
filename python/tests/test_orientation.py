"""The directions of drawn fibres, the definition written with SciPy, and the same bits from every front."""

import copy
import dataclasses
import pickle
import tracemalloc
import weakref

import dask.array as da
import itk
import numpy as np
import pytest
import SimpleITK
import xarray
from fibres import degrees_between, fibres, unit
from program import filtered, noise, read_mha, write_mha
from scipy import ndimage

import boxspline
from boxspline import Ellipse, orientation

DRAWN = [((80, 90), unit([1, -2]), 1), ((36, 40, 44), unit([1.5, -2, 1]), 2)]


NAMES = ("direction", "coherence", "angle", "eigenvalues", "normal")


def assert_same(found, expected, names=NAMES):
    for name in names:
        assert np.array_equal(np.asarray(getattr(found, name)), getattr(expected, name)), name


@pytest.mark.parametrize("width", [0.8, 1.5, 2.5])
@pytest.mark.parametrize("gradient_sigma", [None, 0])
def test_lines_are_right_to_a_degree_up_to_the_edge(width, gradient_sigma):
    for angle in np.radians([0, 45, 90, *range(-87, 90, 7)]):
        along = np.array([np.sin(angle), np.cos(angle)])
        found = orientation(fibres((70, 210), along, width=width), 4, gradient_sigma=gradient_sigma)
        assert degrees_between(found.direction, along).max() < 1
        assert abs(np.sin(found.angle - angle)).max() < np.sin(np.radians(1))
        assert abs(found.angle).max() <= np.float32(np.pi / 2)
        assert found.coherence.min() > 0.95


@pytest.mark.parametrize("spacing", [1.0, (2, 1, 0.7)])
def test_tubes_are_right_to_two_degrees_up_to_the_edge(spacing):
    for along in [*np.eye(3), *map(unit, np.random.default_rng(0).normal(size=(12, 3)))]:
        found = orientation(fibres((30, 36, 100), along, spacing), 4, spacing=spacing)
        assert degrees_between(found.direction, along).max() < 2
        assert np.median(found.coherence) > 0.7
        assert found.angle is None


def test_rings_are_followed():
    y, x = np.indices((300, 300)) - 149.5
    radius = np.hypot(y, x)
    found = orientation(np.sin(radius), 3)
    errors = degrees_between(found.direction, np.stack([x, -y], -1) / radius[..., None])
    assert errors[(radius > 20) & (radius < 135)].max() < 1


@pytest.mark.parametrize(("shape", "along", "bound"), DRAWN)
def test_noise_of_a_tenth_of_the_contrast_is_averaged_away(shape, along, bound):
    noisy = np.random.default_rng(0).normal(fibres(shape, along), 10)
    assert np.sqrt(np.mean(degrees_between(orientation(noisy, 5).direction, along) ** 2)) < bound


@pytest.mark.parametrize(("shape", "spacing"), [((230, 220, 3), (1, 1.5)), ((44, 40, 120, 2), (1, 1.5, 0.75))])
def test_the_interior_matches_the_definition(shape, spacing):
    image, count = noise(shape, "f8"), len(spacing)

    def gaussian(values, sigma):
        return ndimage.gaussian_filter(values, sigma / np.array(spacing), truncate=3, axes=range(count))

    slopes = []
    for axis in range(count):
        slope = gaussian(image, 1.2) / spacing[axis]
        for other in range(count):
            slope = ndimage.correlate1d(slope, [-1, 0, 1] if other == axis else [3, 10, 3], other)
        slopes.append(slope)
    values, vectors = np.linalg.eigh(gaussian(np.einsum("i...c,j...c->...ij", slopes, slopes), 2.2))
    coherence = (values[..., 1] - values[..., 0]) / (values[..., -1] + values[..., 0])
    found = orientation(image, 2.2, gradient_sigma=1.2, spacing=spacing, channel_axis=-1)
    inner = (slice(15, -15),) * count
    assert abs(found.coherence - coherence)[inner].max() < 1e-4
    assert degrees_between(found.direction, vectors[..., 0])[inner][coherence[inner] > 0.01].max() < 0.1
    assert (found.direction[..., -1] >= 0).all()
    # The taps above have a gain, and the channels were added up.
    values = values[..., ::-1] / (2 * 16 ** (count - 1)) ** 2 / shape[-1]
    assert abs(found.eigenvalues / values - 1)[inner].max() < 1e-4
    if count == 3:
        stands_out = (values[..., 0] > 1.02 * values[..., 1])[inner]
        assert degrees_between(found.normal, vectors[..., -1])[inner][stands_out].max() < 0.1
        assert (found.normal[..., -1] >= 0).all()
    else:
        assert found.normal is None


@pytest.mark.parametrize("shape", [(60, 210), (30, 34, 100)])
@pytest.mark.parametrize(("factor", "dtype"), [(1, "f4"), (1e-15, "f4"), (1e120, "f8")])
def test_a_ramp_has_its_squared_slope_up_to_the_edge_and_under_a_mask(shape, factor, dtype):
    spacing, slope = np.array([0.5, 0.3, 0.4][-len(shape) :]), np.array([2, -3, 1.5][-len(shape) :])
    image = (factor * (np.moveaxis(np.indices(shape), 0, -1) @ (slope * spacing) + 0.01)).astype(dtype)
    ball = np.linalg.norm(np.indices(shape) - shape[0] / 2, axis=0) < 0.4 * shape[0]
    # Holes that are strewn about pull each smoothed value aside, so that no gradient is sound.
    for mask, bound in ((np.ones(shape, bool), 0.03), (ball, 0.08), (noise(shape) > 50, 0.3)):
        values = orientation(image, 1.5, spacing=spacing, mask=mask).eigenvalues
        assert values.dtype == dtype
        shares = values[mask].astype(float) / (factor**2 * slope @ slope)
        assert abs(shares[:, 0] - 1).max() < bound
        assert 0 <= shares[:, 1:].min() <= shares[:, 1:].max() < bound
        assert not values[~mask].any()


def test_a_sheet_has_no_coherence():
    normal = unit([1, 2, -2])
    found = orientation(np.sin(0.7 * np.moveaxis(np.indices((40, 40, 40)), 0, -1) @ normal), 3)
    assert found.coherence.max() < 0.01
    assert degrees_between(found.direction, normal).min() > 88
    assert degrees_between(found.normal, normal).max() < 2


def test_the_normal_is_across_the_direction_where_all_eigenvalues_are_equal():
    found = orientation(np.pad(np.ones((1, 1, 1)), 12), 1, gradient_sigma=0)
    assert found.eigenvalues[12, 12, 12].min() > 0
    assert abs((found.normal * found.direction).sum(-1)).max() < 1e-5


def test_a_result_is_still_a_dataclass_of_three_fields():
    found = orientation(noise((9, 10, 11)), 2)
    assert found.normal.shape == (9, 10, 11, 3)
    assert tuple(vars(found)) == tuple(dataclasses.asdict(found)) == found.__match_args__ == NAMES[:3]
    assert weakref.ref(found)() is found
    # This is how a result without the deferred part was pickled.
    unpickled = object.__new__(boxspline.Orientation)
    unpickled.__setstate__(dict(vars(found)))
    for made in (boxspline.Orientation(*dataclasses.astuple(found)), dataclasses.replace(found), unpickled):
        assert_same(pickle.loads(pickle.dumps(made)), found, NAMES[:3])
        assert made.eigenvalues is made.normal is None


@pytest.mark.parametrize("kind", [np.array, np.asfortranarray, da.from_array, xarray.DataArray])
def test_a_pickle_or_a_copy_has_all_results(kind):
    image = noise((20, 30, 40))
    options = {"mask": np.arange(40) > 5, "progress": None if kind is da.from_array else lambda _: None}
    expected = orientation(image, 2, **options)
    found = orientation(kind(image), 2, **options)
    for _ in ("before they are read", "and after"):
        for other in (pickle.loads(pickle.dumps(found)), copy.copy(found), copy.deepcopy(found), found):
            assert_same(other, expected)


def test_results_that_are_not_read_take_no_memory():
    image = noise((60, 70, 80))
    tracemalloc.start()
    found = orientation(image, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.05 * (found.direction.nbytes + found.coherence.nbytes)
    kept = weakref.ref(image)
    del image
    assert found.eigenvalues is found.eigenvalues
    assert kept() is None


def test_a_later_change_of_the_image_gives_no_wrong_result():
    stack, mask = noise((2, 64, 96)), noise((64, 96)) > 9
    expected = orientation(stack[0].copy(), 2, mask=mask.copy())
    found = orientation(stack[0], 2, mask=mask)
    stack[0], mask[:30] = 0, False
    assert_same(found, expected)
    for change in (np.flipud, np.fliplr, np.negative, lambda pixels: pixels + (pixels == pixels[-1, -1])):
        image = stack[1].copy()
        found = orientation(image, 2)
        image[...] = change(image)
        with pytest.raises(RuntimeError, match=r"^image was changed"):
            _ = found.eigenvalues


@pytest.mark.parametrize("shape", [(1, 1), (2, 50), (60, 70), (1, 9, 2), (20, 25, 30)])
def test_constant_images_give_zeros(shape):
    rng = np.random.default_rng(0)
    for value in (0, 1e-310, 1e300, *rng.normal(0, 1000, 20)):
        for mask in (None, rng.random(shape) > 0.3, np.indices(shape).sum(0) > 30):
            found = orientation(np.full(shape, value), 2, mask=mask, gradient_sigma=12 * rng.random() ** 2)
            assert not any(np.any(each) for each in (getattr(found, name) for name in NAMES))


def test_the_unit_and_the_type_of_the_values_do_not_matter():
    image = noise((50, 60), "u1")
    expected = orientation(image, 2)
    for scaled in (image * 2.0**900, image * 2.0**-900, image * np.float32(2**118), image * np.float32(2**-120)):
        assert_same(orientation(scaled, 2), expected, NAMES[:3])
    outlier = image.astype("f4")
    outlier[0, 0] = 1e20
    assert np.array_equal(orientation(outlier, 2).angle[20:], expected.angle[20:])


@pytest.mark.parametrize(("shape", "along", "bound"), DRAWN)
def test_the_edge_of_a_mask_is_not_taken_for_a_fibre(shape, along, bound):
    image = fibres(shape, along)
    mask = np.linalg.norm(np.indices(shape) - shape[0] / 2, axis=0) < 0.4 * shape[0]
    found = orientation(np.where(mask, image, 1e6), 4, mask=mask)
    assert degrees_between(found.direction, along)[mask].max() < bound
    assert not found.direction[~mask].any() and not found.coherence[~mask].any()
    offset = orientation(image + 1e4, 4, gradient_sigma=2, mask=mask)
    assert np.sqrt(np.mean(degrees_between(offset.direction, along)[mask] ** 2)) < bound
    for hole in (np.nan, np.inf):
        assert_same(orientation(np.where(mask, image, hole), 4), found)
    scattered = noise(shape) > 25
    errors = degrees_between(orientation(image, 4, mask=scattered).direction, along)[scattered]
    assert np.sqrt(np.mean(errors**2)) < bound


def test_a_missing_channel_leaves_the_others():
    image = fibres(*DRAWN[0][:2])
    found = orientation(np.stack([np.full_like(image, np.nan), image]), 4, channel_axis=0)
    assert degrees_between(found.direction, DRAWN[0][1]).max() < 1


@pytest.mark.parametrize(("shape", "along", "bound"), DRAWN)
def test_ellipses_along_the_directions_keep_the_fibres(shape, along, bound):
    spacing = (1.3, 1, 0.8)[-len(shape) :]
    image = fibres(shape, along, spacing, 2.5)
    found = orientation(image, 4, spacing=spacing)
    expected = boxspline.gaussian_filter(image, Ellipse(4, 1, direction=along), spacing=spacing)
    kernels = [Ellipse(4, 1, direction=found.direction)] + [Ellipse(4, 1, found.angle)] * (len(shape) == 2)
    for kernel in kernels:
        assert abs(boxspline.gaussian_filter(image, kernel, spacing=spacing) - expected).max() < 1


def test_a_batch_is_measured_image_by_image():
    stack = noise((40, 3, 2, 50))
    found = orientation(stack, 2, axes=(0, 3), channel_axis=2)
    assert found.direction.shape == (40, 3, 50, 2)
    for n in range(3):
        alone = orientation(stack[:, n], 2, channel_axis=1)
        assert np.array_equal(found.direction[:, n], alone.direction)
        assert np.array_equal(found.coherence[:, n], alone.coherence)
        assert np.array_equal(found.eigenvalues[:, n], alone.eigenvalues)
    for empty in (orientation(np.zeros((0, 5)), 1), orientation(da.zeros((0, 5)), 1)):
        assert empty.direction.shape == empty.eigenvalues.shape == (0, 5, 2)


@pytest.mark.parametrize(("shape", "chunks"), [((2, 450, 400), (1, 100, 70)), ((1, 130, 20, 210), (1, 40, 9, 50))])
def test_threads_and_chunks_change_no_bit(shape, chunks):
    image = noise(shape)
    options = {"axes": range(1, len(shape)), "mask": (image[0] > 1) | (np.indices(shape[1:])[-1] > 50)}
    expected = orientation(image, 2, workers=1, **options)
    assert_same(orientation(image, 2, workers=3, **options), expected)
    lazy = orientation(da.from_array(image, chunks), 2, **options)
    assert lazy.coherence.chunksize == lazy.eigenvalues.chunksize[:-1] == chunks
    assert_same(lazy, expected)


@pytest.mark.parametrize("shape", [(150, 170), (20, 30, 40)])
def test_the_program_gives_the_same_bits(shape):
    image = noise(shape, "u2")
    found = orientation(image, 3, gradient_sigma=0.7, mask=image > 9)
    options = "--gradient-sigma", 0.7, "--mask", write_mha("mask.mha", (image > 9).astype("u1"))
    options += "--save-eigenvalues", "eigenvalues.mha", *["--save-normal", "normal.mha"] * (len(shape) == 3)
    result = filtered("orient", image, "--sigma", 3, "--save-coherence", "coherence.mha", *options)
    assert np.array_equal(result, found.angle if len(shape) == 2 else found.direction[..., ::-1])
    assert np.array_equal(read_mha("coherence.mha"), found.coherence)
    assert np.array_equal(read_mha("eigenvalues.mha"), found.eigenvalues)
    assert len(shape) == 2 or np.array_equal(read_mha("normal.mha"), found.normal[..., ::-1])


@pytest.mark.parametrize("library", [itk, SimpleITK])
def test_images_keep_their_geometry_and_count_in_physical_space(library):
    pixels = np.stack([fibres((60, 70), [0, 1])] * 3, -1)
    if library is itk:
        image, array_of = itk.image_from_array(pixels, is_vector=True), itk.array_from_image
        image.SetDirection(itk.matrix_from_array(np.array([[0.8, -0.6], [0.6, 0.8]])))
    else:
        image, array_of = SimpleITK.GetImageFromArray(pixels, isVector=True), SimpleITK.GetArrayFromImage
        image.SetDirection([0.8, -0.6, 0.6, 0.8])
    image.SetSpacing([0.5, 2])
    image.SetOrigin([3, 4])
    found = orientation(image, 4, spacing=True)
    assert np.allclose(array_of(found.direction), [0.6, 0.8], atol=1e-5)
    assert np.allclose(array_of(found.angle), np.arctan2(0.6, 0.8), atol=1e-5)
    for each in (found.direction, found.coherence, found.eigenvalues):
        assert (*each.GetSpacing(), *each.GetOrigin()) == (0.5, 2, 3, 4)
    smoothed = boxspline.gaussian_filter(image, Ellipse(5, 0, direction=found.direction), spacing=True)
    assert abs(array_of(smoothed) - pixels).max() < 1


def test_an_xarray_keeps_the_coordinates_of_its_pixels():
    coords = {"c": ["red", "green"], "y": np.arange(30) * 2.0, "x": np.arange(40.0)}
    image = xarray.DataArray(noise((2, 30, 40)), coords, ("c", "y", "x"))
    found = orientation(image, 3, channel_axis="c", spacing=True)
    assert found.direction.dims == found.eigenvalues.dims == ("y", "x", "component")
    assert found.coherence.y.equals(image.y)
    assert_same(found, orientation(image.values, 3, channel_axis=0, spacing=(2, 1)))


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"sigma": 0}, ValueError, "^sigma is 0; it must be finite and positive"),
        ({"sigma": np.nan}, ValueError, "^sigma is nan"),
        ({"sigma": (1, 2)}, TypeError, r"^sigma is \(1, 2\)"),
        ({"spacing": 0.001}, ValueError, "^sigma is 2, or 2000 pixels; the limit is 1000"),
        ({"gradient_sigma": -1}, ValueError, "^gradient_sigma is -1"),
        ({"gradient_sigma": 1e30}, ValueError, r"^gradient_sigma is 1e\+30"),
        ({"axes": 0}, ValueError, "1-D"),
        ({"mask": np.ones((3, 3))}, ValueError, r"^mask has the shape \(3, 3\)"),
        ({"image": da.ones((9, 9)), "progress": print}, ValueError, "^progress cannot serve a Dask array"),
    ],
)
def test_bad_arguments_are_named(options, error, message):
    with pytest.raises(error, match=message):
        orientation(**{"image": np.ones((9, 9)), "sigma": 2, **options})
