"""Writes the maps that the demo uses into the current folder."""

import sys
from pathlib import Path

import numpy as np
from PIL import Image


def main(samples: Path) -> None:
    width, height = Image.open(samples / "camera.png").size
    y, x = np.indices((height, width))
    around_the_face = np.arctan2(y - 150, x - 235) + np.pi / 2
    Image.fromarray(around_the_face.astype(np.float32)).save("angles.tif")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
