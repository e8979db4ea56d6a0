import os
import pty
import re
import subprocess
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from program import PROGRAM, SAMPLES, filtered, noise, refuses, run, write_mha

FWHM = np.sqrt(8 * np.log(2))


def impulse():
    pixels = np.zeros((81, 81), "f4")
    pixels[40, 40] = 1
    return pixels


def ellipse_of(response):
    offsets = np.indices(response.shape)[::-1].reshape(2, -1) - 40
    variances, axes = np.linalg.eigh((offsets * response.ravel()) @ offsets.T)
    return [*np.sqrt(variances[::-1]), np.degrees(np.arctan2(axes[1, 1], axes[0, 1])) % 180]


def test_every_way_to_give_an_ellipse_gives_it(kernel):
    angle = np.radians(30)
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    covariance = (turn @ np.diag([64, 9]) @ turn.T)[np.triu_indices(2)]
    write_mha("angles.mha", np.full((81, 81), angle))
    write_mha("covariances.mha", np.tile(covariance, (81, 81, 1)), vector=True)
    for options in (
        ["--sigma", 8, 3, "--angle", 30],
        ["--sigma", 3, 8, "--angle", -60, *([] if "gaussian" in kernel else ["--iterations", 2])],
        ["--sigma", 8, 3, "--angle-image", "angles.mha"],
        ["--fwhm", 8 * FWHM, 3 * FWHM, "--angle", 30],
        ["--fwhm", 8 * FWHM, 3 * FWHM, "--angle-image", "angles.mha"],
        ["--covariance-image", "covariances.mha"],
    ):
        assert ellipse_of(filtered("smooth", impulse(), *kernel, *options)) == pytest.approx([8, 3, 30], rel=0.01)


def test_angles_in_a_volume_are_directions_within_its_slices():
    volume, angles = np.random.default_rng(0).random((2, 9, 20, 30), "f4")
    write_mha("angles.mha", angles)
    write_mha("directions.mha", np.stack([np.cos(angles), np.sin(angles), 0 * angles], -1), vector=True)
    run_with = partial(filtered, "smooth", volume, "--kernel", "gaussian", "--sigma", 3, 1)
    assert run_with("--angle-image", "angles.mha") == pytest.approx(
        run_with("--direction-image", "directions.mha"), abs=1e-3
    )


def test_sigma_and_scale_images_match_one_sigma():
    Image.fromarray(np.full((81, 81), 3, "u1")).save("sigmas.png")
    write_mha("scales.mha", np.full((81, 81, 4), 3 * np.sqrt(6)), vector=True)
    expected = filtered("smooth", impulse(), "--sigma", 3)
    assert filtered("smooth", impulse(), "--sigma-image", "sigmas.png") == pytest.approx(expected, abs=1e-7)
    assert filtered("smooth", impulse(), "--scale-image", "scales.mha") == pytest.approx(expected, abs=1e-7)


def test_the_box_spline_is_the_default_and_the_gaussian_is_a_gaussian():
    default = filtered("smooth", impulse(), "--sigma", 5)
    assert np.array_equal(default, filtered("smooth", impulse(), "--sigma", 5, "--kernel", "box-spline"))
    gaussian = np.exp(-np.sum((np.indices((81, 81)) - 40) ** 2, 0) / 50) / (50 * np.pi)
    found = filtered("smooth", impulse(), "--sigma", 5, "--kernel", "gaussian")
    assert np.linalg.norm(found - gaussian) < 0.02 * np.linalg.norm(gaussian) < np.linalg.norm(default - gaussian)


def test_a_gaussian_falls_to_half_its_height_at_half_its_fwhm():
    volume = np.pad(np.ones((1, 1, 1), "f4"), 25)
    source = write_mha("in.mha", volume, ElementSpacing="1 0.5 2")
    response = filtered("smooth", source, "--kernel", "gaussian", "--fwhm", 8, 6, 12, "--physical")
    assert response[[25, 25, 28], [25, 31, 25], [29, 25, 25]] / response[25, 25, 25] == pytest.approx(0.5, abs=0.015)


def test_counts_in_pixels_unless_told_physical(kernel):
    write_mha("in.mha", impulse(), ElementSpacing="1 0.5")
    assert ellipse_of(filtered("smooth", "in.mha", *kernel, "--sigma", 4))[:2] == pytest.approx([4, 4], rel=0.01)
    assert ellipse_of(filtered("smooth", "in.mha", *kernel, "--sigma", 4, "--physical")) == pytest.approx(
        [8, 4, 90], rel=0.01
    )


@pytest.mark.parametrize(
    ("rule", "mode"),
    [("nearest", "edge"), ("mirror", "reflect"), ("zero", "constant"), ("reflect", "symmetric"), ("wrap", "wrap")],
)
def test_boundary_rules_are_numpys_paddings(kernel, rule, mode):
    pixels = noise((20, 30))
    padded = filtered("smooth", np.pad(pixels, 24, mode), *kernel, "--sigma", 4)[24:-24, 24:-24]
    assert filtered("smooth", pixels, *kernel, "--sigma", 4, "--boundary", rule) == pytest.approx(
        padded, abs=0.01 * 255 if "gaussian" in kernel else 1e-3
    )


def test_keeps_the_pixel_type_unless_told_float(kernel):
    pixels = noise((20, 30), "i2")
    exact, rounded = (
        filtered("smooth", pixels, *kernel, "--sigma", 2, "--float"),
        filtered("smooth", pixels, *kernel, "--sigma", 2),
    )
    assert (exact.dtype, rounded.dtype) == ("f4", "i2")
    assert 0.4 < np.abs(exact - rounded).max() <= 0.5


def test_threads_and_pieces_change_no_bit(kernel):
    write_mha("sigmas.mha", noise((700, 90)) / 10)
    options = ["smooth", noise((700, 90)), *kernel, "--sigma-image", "sigmas.mha"]
    whole = filtered(*options, "--threads", 1)
    for pieces in (2, 7, 64):
        assert np.array_equal(filtered(*options, "--stream", pieces, "--threads", 3), whole)


def test_preview_shows_the_input_with_ellipses_beside_the_output(kernel):
    run("smooth", SAMPLES / "camera.png", "out.png", *kernel, "--sigma", 6, 2, "--preview", "look.png")
    picture = np.asarray(Image.open("look.png"), float)
    before, after = picture[:, :512], picture[:, -512:]
    assert 0.02 < np.mean(before[..., 1] > before[..., 0]) < 0.3
    assert np.corrcoef(after[..., 0].ravel(), np.ravel(Image.open("out.png")))[0, 1] > 0.999


def test_help_version_summary_and_quiet():
    assert "Examples" in run("--help").stdout
    assert "--angle 30" in run("smooth", "--help").stdout
    assert re.search(r"instruction set \w+", run("--version").stdout)
    done = run("smooth", SAMPLES / "camera.png", "out.png", "--sigma", 2)
    assert re.fullmatch(r".*camera.png: PNG, x 512, y 512; .*\nout.png: 512 x 512 uint8, .* in [\d.]+ s\n", done.stdout)
    assert done.stderr == ""
    assert run("smooth", SAMPLES / "camera.png", "out.png", "--sigma", 2, "--quiet").stdout == ""


def test_draws_a_progress_bar_on_a_terminal(kernel):
    ours, theirs = pty.openpty()
    subprocess.run(
        [PROGRAM, "smooth", SAMPLES / "camera.png", "out.png", *kernel, "--sigma", "2"], stderr=theirs, check=True
    )
    assert b"#] 100%" in os.read(ours, 1 << 16)


@pytest.mark.parametrize(
    ("options", "phrases"),
    [
        ("", ["No kernel"]),
        ("--sigma 2 --sigma-image map.mha", ["--sigma and --sigma-image"]),
        ("--sigma -1", ["--sigma is -1"]),
        ("--sigma nan", ["--sigma is nan"]),
        ("--sigma 2 inf --angle 3", ["--sigma is inf"]),
        ("--sigma 1e9", ["--sigma is 1e+09", "limit of 1000"]),
        ("--sigma 2 --fwhm 2", ["--sigma and --fwhm"]),
        ("--fwhm 2 --sigma-image map.mha", ["--fwhm and --sigma-image"]),
        ("--fwhm -1", ["--fwhm is -1;"]),
        ("--fwhm 2 nan", ["--fwhm is nan"]),
        ("--fwhm 3000", ["--fwhm is 3000, so the sigma is 1273.98;", "limit of 1000"]),
        ("--fwhm 3000 2 --angle 3", ["--fwhm is [3000, 2]", "limit of 1000"]),
        ("--fwhm 3000 2 --angle-image map.mha", ["--fwhm is [3000, 2]", "limit of 1000"]),
        ("--fwhm 6 --max-sigma 2", ["--fwhm is 6,", "--max-sigma, 2"]),
        ("--fwhm 1 2 3", ["--fwhm has 3 values"]),
        ("--fwhm 2 --angle 3", ["--angle", "needs --fwhm"]),
        ("--sigma 1 2 3", ["3 values"]),
        ("--sigma 2 --angle 3", ["--angle"]),
        ("--sigma 2 --max-sigma 1", ["--max-sigma"]),
        ("--sigma 2 --boundary spiral", ["--boundary", "spiral"]),
        ("--sigma 2 --preview in.mha", ["overwrite"]),
        ("--sigma-image map.mha", ["--sigma-image is -2 at pixel [7, 3]"]),
        ("--sigma-image map.mha --stream 3", ["--sigma-image is -2 at pixel [7, 3]"]),
        ("--sigma-image small.mha", ["8 x 9", "30 x 20"]),
        ("--covariance-image map.mha", ["1 component", "needs 3"]),
        ("--sigma-image nothing.png", ["nothing.png", "No such file"]),
        ("--sigma-image text.png", ["Cannot read text.png"]),
    ],
)
def test_bad_input_gets_a_clear_error(kernel, options, phrases):
    sigmas = np.ones((20, 30), "f4")
    sigmas[3, 7] = -2
    write_mha("in.mha", noise((20, 30)))
    write_mha("map.mha", sigmas)
    write_mha("small.mha", noise((9, 8)))
    Path("text.png").write_text("not a picture")
    refuses(["smooth", "in.mha", "out.mha", *kernel, *options.split()], *phrases)


@pytest.mark.parametrize(
    ("options", "phrases"),
    [
        ("--kernel gaussian --sigma 2 --iterations 2", ["--iterations", "--kernel gaussian"]),
        ("--kernel gaussian --scale-image scales.mha", ["--scale-image", "--kernel gaussian"]),
        ("--kernel median --sigma 2", ["--kernel", "median", "box-spline", "gaussian"]),
    ],
)
def test_a_kernel_refuses_what_it_does_not_take(options, phrases):
    write_mha("scales.mha", np.ones((20, 30, 4)), vector=True)
    refuses(["smooth", write_mha("in.mha", noise((20, 30))), "out.mha", *options.split()], *phrases)


def test_a_gaussian_that_sampling_narrows_is_noted():
    write_mha("in.mha", impulse(), ElementSpacing="1 4.07")
    write_mha("even.mha", np.full((81, 81), 1.274), ElementSpacing="1 4.07")
    write_mha("ramp.mha", np.indices((81, 81))[1] / 4, ElementSpacing="1 4.07")
    smooth = partial(run, "smooth", "in.mha", "out.mha", "--kernel", "gaussian", "--physical")
    for kernel in (("--fwhm", 3), ("--sigma-image", "even.mha")):
        assert re.search("Along y .* leaves 35% of the width. Add --keep-variance", smooth(*kernel).stderr)
        assert "sampling" not in smooth(*kernel, "--keep-variance").stderr
    for kernel in (("--sigma", 2.1), ("--sigma", 2, 0), ("--sigma-image", "ramp.mha")):
        assert "sampling" not in smooth(*kernel).stderr


def test_bad_weights_and_labels_are_refused():
    write_mha("in.mha", impulse())
    write_mha("bad.mha", -0.5 * impulse())
    write_mha("colours.mha", np.ones((81, 81, 3)), vector=True)
    smooth = ["smooth", "in.mha", "out.mha", "--sigma", 2]
    for flag in ("--weights", "--labels"):
        refuses([*smooth, flag, "in.mha"], f"{flag} needs --kernel gaussian")
        refuses([*smooth, "--kernel", "gaussian", flag, "bad.mha"], f"{flag} is -0.5 at pixel [40, 40]")
        refuses([*smooth, "--kernel", "gaussian", flag, "colours.mha"], f"{flag} has 3 components")
