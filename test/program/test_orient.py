"""The command that measures directions, and the way from its output into `smooth`."""

import nibabel
import numpy as np
import pytest
from fibres import degrees_between, fibres, unit
from PIL import Image
from program import SAMPLES, filtered, noise, read_mha, refuses, run, write_mha
from pydicom.data import get_testdata_file


def test_angles_are_right_and_feed_the_angle_image(kernel):
    image = fibres((70, 80), [np.sin(np.radians(-35)), np.cos(np.radians(-35))])
    assert abs(np.degrees(filtered("orient", image, "--sigma", 4)) + 35).max() < 1
    run("orient", "source.mha", "angles.tif", "--sigma", 4)
    smoothed = filtered("smooth", image, *kernel, "--sigma", 5, 1, "--angle-image", "angles.tif")
    assert abs(smoothed - filtered("smooth", image, *kernel, "--sigma", 5, 1, "--angle", -35)).max() < 1


@pytest.mark.parametrize("name", ["directions.mha", "directions.nii.gz", "directions.nrrd", "directions.ome.tif"])
def test_directions_are_right_and_feed_the_direction_image(name):
    along = unit([1.5, -2, 1])
    source = write_mha("tubes.mha", fibres((24, 36, 40), along, (1.5, 1, 0.8)), ElementSpacing="0.8 1 1.5")
    assert degrees_between(filtered("orient", source, "--sigma", "4mm"), along[::-1]).max() < 2
    run("orient", source, name, "--sigma", 4, "--physical")
    covariance = (np.eye(3) + 15 * np.outer(along[::-1], along[::-1]))[np.triu_indices(3)]
    write_mha("true.mha", np.tile(covariance, (24, 36, 40, 1)), vector=True, ElementSpacing="0.8 1 1.5")
    options = "--kernel", "gaussian", "--physical"
    smoothed = filtered("smooth", source, *options, "--sigma", 4, 1, "--direction-image", name)
    assert abs(smoothed - filtered("smooth", source, *options, "--covariance-image", "true.mha")).max() < 1


def test_a_ramp_gives_its_slope_and_its_normal_in_physical_space():
    z, y, x = np.indices((30, 32, 34))
    source = write_mha(
        "ramp.mha", 1e100 * (100 + 2 * 0.5 * x - 1 * 0.4 * y + 2 * 0.8 * z), ElementSpacing="0.5 0.4 0.8"
    )
    run(
        "orient", source, "out.mha", "--sigma", "1mm", "--save-eigenvalues", "values.mha", "--save-normal", "normal.mha"
    )
    assert np.allclose(read_mha("values.mha")[15, 16, 17] / 1e200, [9, 0, 0], atol=1e-3)
    assert np.allclose(read_mha("normal.mha")[15, 16, 17], np.array([2, -1, 2]) / 3, atol=1e-4)


def test_a_nifti_volume_gives_nifti_directions_in_its_own_place():
    head = SAMPLES / "KmeansTest_T1UCharRaw.nii.gz"
    run("orient", head, "directions.nii.gz", "--sigma", "4mm", "--save-coherence", "coherence.nii.gz")
    for name in ("directions.nii.gz", "coherence.nii.gz"):
        assert np.allclose(nibabel.load(name).affine, nibabel.load(head).affine, atol=1e-4)
    directions = np.squeeze(nibabel.load("directions.nii.gz").get_fdata()).transpose(2, 1, 0, 3)
    assert np.array_equal(directions, filtered("orient", head, "--sigma", "4mm"))


def test_dicom_is_not_left_to_round_the_angles():
    scan = get_testdata_file("CT_small.dcm")
    refuses(["orient", scan, "angles.dcm", "--sigma", 2], "angles.dcm", "does not hold directions")
    refuses(["orient", scan, "angles/", "--sigma", 2], "angles/", "does not hold directions")


@pytest.mark.parametrize("shape", [(500, 60), (130, 20, 24)])
def test_pieces_and_threads_change_no_bit(shape):
    def results(*options):
        saved = "--save-coherence", "coherence.mha", "--preview", "look.png"
        vectors = ["eigenvalues", "normal"][: len(shape) - 1]
        saved += tuple(part for name in vectors for part in (f"--save-{name}", f"{name}.mha"))
        directions = filtered("orient", noise(shape), "--sigma", 2, *saved, *options)
        images = (read_mha(f"{name}.mha") for name in ("coherence", *vectors))
        return directions, *images, np.asarray(Image.open("look.png"))

    for whole, pieced in zip(results("--threads", 1), results("--stream", 7, "--threads", 3), strict=True):
        assert np.array_equal(whole, pieced)


def test_slices_get_angles_and_alpha_is_ignored():
    stack = noise((3, 40, 50), "u1")
    angles = filtered("orient", stack, "--sigma", 2, "--slices")
    assert np.array_equal(angles[1], filtered("orient", stack[1], "--sigma", 2))
    Image.fromarray(np.stack([stack[1], stack[2]], -1)).save("alpha.png")
    assert np.array_equal(angles[1], filtered("orient", "alpha.png", "--sigma", 2))


def previewed(image):
    """The hue in degrees and the saturation, for the right half of the preview."""
    filtered("orient", image, "--sigma", 4, "--preview", "look.png")
    colours = np.asarray(Image.open("look.png").convert("HSV")) / 255
    colours = colours[:, colours.shape[1] // 2 + 3 :]
    return colours[..., 0] * 360, colours[..., 1]


@pytest.mark.parametrize("degrees", [20, 60, 90, 125])
def test_the_preview_shows_twice_the_angle_as_hue(degrees):
    hue, saturation = previewed(fibres((64, 64), [np.sin(np.radians(degrees)), np.cos(np.radians(degrees))]))
    assert abs(hue - 2 * degrees).max() < 4
    assert saturation.min() > 0.95


def test_the_preview_is_pale_without_a_direction_in_the_slice():
    assert np.median(previewed(noise((64, 64)))[1]) < 0.3
    hue, saturation = previewed(fibres((40, 40, 40), [1, 0, 0]))
    assert saturation[:320].max() < 0.02
    assert abs(hue[-320:] - 180).max() < 4
    assert np.median(saturation[-320:]) > 0.7


def test_bad_input_is_refused_by_name():
    plane, volume = write_mha("plane.mha", noise((9, 9))), write_mha("volume.mha", noise((9, 9, 9)))
    orient = ["orient", plane, "out.mha"]
    refuses(orient, "--sigma is required")
    refuses([*orient, "--sigma", 0], "--sigma is 0", "positive")
    refuses([*orient, "--sigma", 2000], "--sigma is 2000", "1000")
    refuses([*orient, "--sigma", 2, "--gradient-sigma", "nan"], "--gradient-sigma is nan")
    refuses([*orient, "--sigma", "2mm", "--gradient-sigma", 1], "--gradient-sigma 1 has none")
    refuses([*orient, "--sigma", 2, "--save-coherence", plane], "--save-coherence", "overwrite")
    refuses([*orient, "--sigma", 2, "--save-normal", "normal.mha"], "--save-normal", "2-D")
    refuses([*orient, "--sigma", 2, "--save-eigenvalues", "a.dcm"], "does not hold eigenvalues")
    twice = "--save-eigenvalues", "a.mha", "--save-normal", "a.mha"
    refuses(["orient", volume, "out.mha", "--sigma", 2, *twice], "--save-normal", "overwrite")
    refuses(["orient", plane, "out.png", "--sigma", 2, "--save-coherence", "coherence.mha"], "out.png")
    refuses(["orient", write_mha("line.mha", noise(9)), "out.mha", "--sigma", 2], "1-D")
    smooth = ["smooth", volume, "out.mha", "--direction-image", volume, "--sigma"]
    refuses([*smooth, 3, 2, 1], "--direction-image needs --sigma with two values")
    refuses([*smooth, 3, 1], "--direction-image has 1 component per pixel; for a 3-D image it needs 3")
