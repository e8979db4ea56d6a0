import shutil
import subprocess
import textwrap
from pathlib import Path

import numpy as np
from PIL import Image
from program import PROGRAM, ROOT, SAMPLES, filtered, read_mha, readme_block, run, write_mha


def test_depth_of_field_example_matches_the_program():
    subprocess.run([Path(PROGRAM).with_name("DepthOfField"), SAMPLES / "camera.png", "out.png"], check=True)
    write_mha("sigmas.mha", (np.abs(np.indices((512, 512))[0] - 256) / 20).astype("f4"))
    assert np.array_equal(
        Image.open("out.png"),
        filtered("smooth", SAMPLES / "camera.png", "--kernel", "gaussian", "--sigma-image", "sigmas.mha"),
    )


def test_the_readmes_cpp_is_an_example_that_matches_the_program():
    assert textwrap.indent(readme_block("cpp"), "  ") in (ROOT / "examples" / "DenoiseAndSmooth.cxx").read_text()
    subprocess.run([Path(PROGRAM).with_name("DenoiseAndSmooth"), SAMPLES / "cell.png", "out.mha"], check=True)
    denoised = filtered("denoise", SAMPLES / "cell.png", "--float")
    expected = filtered("smooth", denoised, "--sigma", 8, 2, "--angle", np.degrees(0.5))
    assert np.abs(read_mha("out.mha") - expected).max() < 1e-3


def test_the_readmes_shell_runs():
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    for line in readme_block("bash").splitlines():
        arguments = line.split()[1:]
        run(*arguments)
        assert Path(arguments[2]).exists()
    assert len(Path("cells.csv").read_text().splitlines()) == 2
