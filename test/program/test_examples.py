import subprocess
from pathlib import Path

import numpy as np
from PIL import Image
from program import PROGRAM, SAMPLES, filtered, write_mha


def test_depth_of_field_example_matches_the_program():
    subprocess.run([Path(PROGRAM).with_name("DepthOfField"), SAMPLES / "camera.png", "out.png"], check=True)
    write_mha("sigmas.mha", (np.abs(np.indices((512, 512))[0] - 256) / 20).astype("f4"))
    assert np.array_equal(
        Image.open("out.png"), filtered("smooth", SAMPLES / "camera.png", "--sigma-image", "sigmas.mha")
    )
