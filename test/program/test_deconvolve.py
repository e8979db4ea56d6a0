import numpy as np
import pytest
from program import filtered, noise, read_mha, refuses, run, write_mha


def points():
    pixels = np.zeros((40, 90), "f4")
    pixels[20, [20, 70]] = 5000
    return pixels


def test_a_point_scatters_under_its_own_kernel_alone():
    sigmas = np.where(points() > 0, 3, 0).astype("f4")
    options = "--kernel", "gaussian", "--sigma-image", write_mha("sigmas.mha", sigmas)
    spread = filtered("smooth", points(), *options, "--scatter")
    assert spread.sum() == pytest.approx(10000, rel=1e-5)
    assert spread[20, 23] / spread[20, 20] == pytest.approx(np.exp(-0.5), abs=0.01)
    assert filtered("smooth", points(), *options)[20, 23] == 0


def test_deconvolve_undoes_scattering_in_physical_units_and_warns_of_clipping():
    blurred = filtered("smooth", points(), "--kernel", "gaussian", "--scatter", "--sigma", 3, 1.5, "--angle", 45)
    write_mha("in.mha", blurred.round().astype("u1"), ElementSpacing="0.5 0.5")
    options = "--sigma", "1.5mm", "0.75mm", "--angle", 45, "--accelerate"
    done = run("deconvolve", "in.mha", "out.mha", *options, "--float", "--preview", "look.png")
    assert "30 accelerated iterations" in done.stdout
    assert "clipped" not in done.stderr
    assert read_mha("out.mha")[20, [20, 70]].min() > 10 * blurred.max()
    assert "clipped to its pixel type. Add --float" in run("deconvolve", "in.mha", "out.mha", *options).stderr


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["smooth", "--sigma", 2, "--scatter"], "--scatter needs --kernel gaussian"),
        (["deconvolve"], "No kernel was given"),
        (["deconvolve", "--sigma", 2, "--iterations", 0], "--iterations"),
        (["deconvolve", "--sigma", 2, "--background", "nan"], "--background is nan"),
        (["deconvolve", "--sigma-image", "bad.mha"], "--sigma-image is -1 at pixel [3, 0]"),
    ],
)
def test_bad_flags_are_refused(arguments, phrase):
    write_mha("in.mha", noise((5, 6)))
    write_mha("bad.mha", 1 - 2 * np.eye(5, 6, 3))
    refuses([arguments[0], "in.mha", "out.mha", *arguments[1:]], phrase)
