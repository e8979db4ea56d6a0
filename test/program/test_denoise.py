import re

import numpy as np
import pytest
from PIL import Image
from program import SAMPLES, discs, filtered, read_mha, refuses, run, write_mha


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


def correlated(shape):
    white = np.random.default_rng(0).normal(0, 5, shape)
    return (100 + white + np.roll(white, 1, -1) + np.roll(white + np.roll(white, 1, -1), 1, -2)).astype("f4")


def test_denoise_says_what_it_found_and_takes_its_own_level_map_back():
    pixels = correlated((3, 150, 140))
    pixels[:, :30] = 0
    done = run(
        "denoise", write_mha("in.mha", pixels), "out.mha", "--slices", "--save-noise", "levels.mha", "--stream", 3
    )
    assert "correlated noise" in done.stdout
    assert "constant background of 0" in done.stdout
    assert done.stderr == ""
    assert np.array_equal(read_mha("levels.mha") == 0, pixels == 0)
    assert np.std(read_mha("out.mha")[:, 30:]) < 5
    assert np.array_equal(filtered("denoise", pixels, "--slices", "--noise-image", "levels.mha"), read_mha("out.mha"))
    write_mha("relative.mha", read_mha("levels.mha") / 8)
    scaled = filtered("denoise", pixels, "--slices", "--noise-image", "relative.mha", "--noise-sigma", 8)
    assert np.array_equal(scaled, read_mha("out.mha"))


def test_denoise_warns_if_it_removed_next_to_nothing():
    done = run("denoise", write_mha("in.mha", correlated((150, 140))), "out.mha", "--noise", "gaussian")
    assert re.fullmatch("boxspline: warning: Next to nothing was removed.*--noise auto.*\n", done.stderr)


def test_denoise_warns_if_integers_round_the_result_away():
    write_mha("in.mha", np.random.default_rng(0).poisson(0.3, (128, 128)).astype("u2"))
    done = run("denoise", "in.mha", "out.mha", "--noise", "poisson", "--stream", 3)
    assert re.fullmatch("boxspline: warning: Rounding to integers undoes.*--float.\n", done.stderr)
    assert run("denoise", "in.mha", "out.mha", "--noise", "poisson", "--float").stderr == ""
    assert read_mha("out.mha").mean() == pytest.approx(0.3, rel=0.05)


def test_denoise_counts_hot_pixels():
    pixels = correlated((90, 80))
    pixels[10::20, 30] = 500
    assert "4 hot pixels removed" in run("denoise", write_mha("in.mha", pixels), "out.mha", "--hot-pixels").stdout
    assert read_mha("out.mha").max() < 140


def test_denoise_removes_rician_bias():
    pixels = np.hypot(*np.random.default_rng(0).normal(0, 10, (2, 90, 80))).astype("f4")
    assert filtered("denoise", pixels).mean() > 12
    assert filtered("denoise", pixels, "--rician").mean() < 6


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        ("denoise in.mha out.mha --noise-sigma -1", "--noise-sigma is -1"),
        ("denoise in.mha out.mha --noise-sigma 1 2", "2 values"),
        ("denoise in.mha out.mha --strength nan", "--strength is nan"),
        ("denoise in.mha out.mha --noise poisson --noise-sigma 3", "--noise-sigma"),
        ("denoise in.mha out.mha --noise-gain 2", "--noise-gain describes photon noise, so it needs --noise poisson"),
        ("denoise in.mha out.mha --noise poisson --noise-offset 1e9 --slices", "--noise-offset is 1e+09"),
        ("denoise in.mha out.mha --noise poisson --rician", "--rician"),
        ("denoise in.mha out.mha --noise poisson --noise-image in.mha", "--noise-image"),
        ("denoise in.mha out.mha --noise-image bad.mha --save-noise levels.mha", "--noise-image is -1 at pixel [0, 0]"),
        ("denoise in.mha out.mha --save-noise in.mha", "would overwrite in.mha"),
        ("denoise in.mha out.mha --save-noise levels.png", "levels.png"),
        ("denoise in.mha out.mha --save-noise levels/", "DICOM"),
        ("sharpen in.mha out.mha", "sharpen is not a command"),
    ],
)
def test_bad_options_get_a_clear_error(arguments, phrase):
    write_mha("in.mha", discs())
    write_mha("bad.mha", np.full_like(discs(), -1))
    refuses(arguments.split(), phrase)
