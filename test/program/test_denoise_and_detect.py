import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from program import SAMPLES, filtered, noise, refuses, run, write_mha


def discs(*centres):
    y, x = np.indices((120, 160))
    return (noise((120, 160)) / 10 + sum(100 * (np.hypot(x - cx, y - cy) < 10) for cx, cy in centres)).astype("f4")


def table_of(*arguments):
    run("detect", arguments[0], "blobs.csv", *arguments[1:])
    return Path("blobs.csv").read_text().splitlines()[0], np.loadtxt("blobs.csv", delimiter=",", skiprows=1, ndmin=2)


def test_denoise_needs_no_options_and_reports_the_level():
    clean = np.asarray(Image.open(SAMPLES / "camera.png"), "f4")
    write_mha("in.mha", clean + np.random.default_rng(0).normal(0, 20, clean.shape).astype("f4"))
    summary = run("denoise", "in.mha", "out.tif", "--preview", "look.png").stdout
    assert float(re.search(r"sigma ([\d.]+) \(measured\)", summary)[1]) == pytest.approx(20, rel=0.03)
    assert np.std(Image.open("out.tif") - clean) < 9
    assert Image.open("look.png").size == (3 * 512 + 12, 512)


def test_denoise_options_reach_the_filter():
    pixels = discs((50, 50))
    default = filtered("denoise", pixels, "--noise-sigma", 8)
    assert np.array_equal(filtered("denoise", pixels, "--strength", 0), pixels)
    assert np.array_equal(filtered("denoise", pixels, "--noise-sigma", 4, "--strength", 2), default)
    assert not np.array_equal(filtered("denoise", pixels, "--noise-sigma", 8, "--quality", "best"), default)
    assert "gain" in run("denoise", "source.mha", "out.mha", "--noise", "poisson").stdout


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


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        ("denoise in.mha out.mha --noise-sigma -1", "--noise-sigma is -1"),
        ("denoise in.mha out.mha --noise-sigma 1 2", "2 values"),
        ("denoise in.mha out.mha --strength nan", "--strength is nan"),
        ("denoise in.mha out.mha --noise poisson --noise-sigma 3", "--noise-sigma"),
        ("detect in.mha out.csv", "--radius"),
        ("detect in.mha out.csv --radius 9 3", "9 to 3"),
        ("detect in.mha in.mha --radius 3 9", "a table"),
        ("sharpen in.mha out.mha", "sharpen is not a command"),
    ],
)
def test_bad_options_get_a_clear_error(arguments, phrase):
    write_mha("in.mha", discs())
    refuses(arguments.split(), phrase)
