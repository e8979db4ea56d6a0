import re
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from program import discs, read_mha, refuses, run, write_mha


def table_of(*arguments):
    run("detect", arguments[0], "blobs.csv", *arguments[1:])
    return Path("blobs.csv").read_text().splitlines()[0], np.loadtxt("blobs.csv", delimiter=",", skiprows=1, ndmin=2)


def test_detect_writes_centres_in_pixels_or_physical_units():
    write_mha("in.mha", discs((50, 70)), ElementSpacing="0.5 0.5", Offset="100 200")
    header, table = table_of("in.mha", "--radius", 5, 20, "--preview", "look.png")
    assert header == "x,y,radius,response"
    assert table[:, :3] == pytest.approx(np.array([[50, 70, 10]]), abs=0.5)
    picture = np.asarray(Image.open("look.png"), float)
    y, x = np.nonzero(picture[..., 1] - picture[..., 0] > 60)
    assert np.hypot(x - 100.5, y - 140.5).mean() == pytest.approx(20, abs=1)
    assert table_of("in.mha", "--radius", 3, 9, "--physical")[1][:, :3] == pytest.approx(
        np.array([[125, 235, 5]]), abs=0.25
    )


def test_detect_in_slices_and_in_dark_colour_pictures():
    header, table = table_of(
        write_mha("in.mha", np.stack([discs((40, 40)), discs((90, 60))])), "--radius", 5, 20, "--slices"
    )
    assert header == "x,y,z,radius,response"
    assert table[:, :3] == pytest.approx(np.array([[40, 40, 0], [90, 60, 1]]), abs=0.5)
    Image.fromarray((255 - discs((50, 70))).astype("u1")).convert("RGBA").save("in.png")
    assert table_of("in.png", "--radius", 5, 20, "--dark")[1][:, :2] == pytest.approx(np.array([[50, 70]]), abs=0.5)


@pytest.mark.parametrize(("quality", "sigma"), [(50, 3), (75, 2), (75, 5), (90, 5)])
def test_an_empty_field_saved_as_jpeg_has_no_blob(quality, sigma):
    pixels = np.random.default_rng(0).normal(100, sigma, (512, 512))
    Image.fromarray(pixels.astype("u1")).save("in.jpg", quality=quality)
    for radii in (["--radius", 3, 8], ["--radius", 5, 20], []):
        assert ": 0 blobs" in run("detect", "in.jpg", "blobs.csv", *radii).stdout


def test_detect_says_which_radii_it_chose():
    write_mha("in.mha", discs((50, 70), (110, 30)))
    chosen = re.search(r"radii of (\S+) to (\S+) pixels", run("detect", "in.mha", "own.csv").stdout).groups()
    assert float(chosen[0]) < 10 < float(chosen[1])
    assert len(table_of("in.mha", "--radius", *chosen)[1]) == 2
    assert Path("blobs.csv").read_text() == Path("own.csv").read_text()


def test_ellipses_add_columns_and_are_outlined():
    y, x = np.indices((160, 160)) - 80
    along, across = x * np.cos(0.6) + y * np.sin(0.6), y * np.cos(0.6) - x * np.sin(0.6)
    write_mha("in.mha", (np.hypot(along / 24, across / 8) < 1).astype("u1"))
    header, table = table_of("in.mha", "--ellipses", "--preview", "look.png")
    assert header == "x,y,radius,response,semi_major,semi_minor,angle"
    assert table[:, 4:] == pytest.approx(np.array([[24, 8, 0.6]]), rel=0.05)
    assert np.array_equal(table_of("in.mha")[1], table[:, :4])
    picture = np.asarray(Image.open("look.png"), float)[::2, ::2]
    assert np.hypot(along / 24, across / 8)[picture[..., 1] - picture[..., 0] > 60] == pytest.approx(1, abs=0.2)


def test_ellipsoids_lie_in_physical_space():
    z, y, x = np.indices((24, 48, 48))
    cell = ((2 * z - 24) / 8) ** 2 + ((y - 24) / 5.5) ** 2 + ((x - 24) / 12) ** 2 < 1
    write_mha("in.mha", cell.astype("u1"), ElementSpacing="1 1 2", TransformMatrix="0 1 0 -1 0 0 0 0 1")
    header, table = table_of("in.mha", "--ellipses", "--physical", "--radius", 5, 10)
    assert header.endswith("semi_major,semi_middle,semi_minor,major_x,major_y,major_z,middle_x,middle_y,middle_z")
    assert table[:, 5:8] == pytest.approx(np.array([[12, 8, 5.5]]), rel=0.1)
    assert abs(table[:, 8:]) == pytest.approx(np.array([[0, 1, 0, 0, 0, 1]]), abs=0.05)


def test_labels_number_the_rows_through_a_series_and_keep_its_axes():
    frames = np.stack([discs((40, 40), (100, 80)), discs((90, 60))])
    tifffile.imwrite("in.tif", frames, imagej=True, resolution=(2, 2), metadata={"axes": "TYX", "unit": "um"})
    table = table_of("in.tif", "--radius", 5, 20, "--labels", "labels.tif")[1]
    with tifffile.TiffFile("labels.tif") as file:
        labels = file.asarray()
        assert (file.is_imagej, file.series[0].axes, labels.dtype) == (True, "TYX", np.uint16)
    x, y, _, t = table[:, :4].round().astype(int).T
    assert list(labels[t, y, x]) == [1, 2, 3]
    assert np.mean((labels > 0) != (frames > 60)) < 0.003


def test_labels_widen_when_16_bits_are_too_few():
    y, x = np.indices((8, 8)) - 3.5
    write_mha("in.mha", np.tile(np.hypot(x, y) < 2.2, (257, 257)).astype("u1"))
    run("detect", "in.mha", "blobs.csv", "--radius", 2, 2.5, "--labels", "labels.tif")
    assert len(np.unique(tifffile.imread("labels.tif"))) == 257**2 + 1


def test_masked_pixels_get_no_label():
    mask = np.ones((120, 160), "u1")
    mask[:, 57:] = 0
    options = "--mask", write_mha("mask.mha", mask), "--labels", "labels.mha"
    assert len(table_of(write_mha("in.mha", discs((50, 70))), "--radius", 5, 20, *options)[1]) == 1
    assert np.nonzero(read_mha("labels.mha"))[1].max() == 56


def test_micrometres_that_are_typed_as_millimetres_get_the_numbers_to_type():
    tifffile.imwrite("in.tif", discs((50, 70)), imagej=True, resolution=(2, 2), metadata={"unit": "um"})
    command = ["detect", "in.tif", "blobs.csv", "--physical", "--radius"]
    refuses([*command, 2.5, 6], "millimetres", "--radius 2.5um 6um or --radius 0.0025 0.006")
    assert ": 1 blob " in run(*command, 0.0025, 0.006).stdout
    assert "--sigma 0.4um" in run("smooth", "in.tif", "out.tif", "--physical", "--sigma", 0.4).stderr


def test_long_voxels_get_a_note_that_points_to_physical():
    z, y, x = np.indices((30, 120, 120))
    balls = ((4 * z) % 40 - 20) ** 2 + (y % 40 - 20) ** 2 + (x % 40 - 20) ** 2 < 100
    command = [
        "detect",
        write_mha("in.mha", balls.astype("u1"), ElementSpacing="1 1 4"),
        "blobs.csv",
        "--radius",
        8,
        12,
    ]
    assert re.search("4 to 1.*--physical", run(*command).stderr)
    done = run(*command, "--physical")
    assert (done.stderr, ": 27 blobs" in done.stdout) == ("", True)


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        ("out.csv --radius 9", "--radius"),
        ("out.csv --radius 9 3", "9 to 3"),
        ("in.mha --radius 3 9", "a table"),
        ("out.csv --labels in.mha", "would overwrite in.mha"),
        ("out.csv --labels labels.jpg", "labels.jpg"),
        ("out.csv --labels labels.dcm", "DICOM"),
    ],
)
def test_bad_options_get_a_clear_error(arguments, phrase):
    refuses(["detect", write_mha("in.mha", discs()), *arguments.split()], phrase)
