"""Writes the map and the noisy picture that the demo uses into the current folder."""

import sys
from pathlib import Path

import numpy as np
from PIL import Image


def main(samples: Path) -> None:
    width, height = Image.open(samples / "camera.png").size
    y, x = np.indices((height, width))
    around_the_face = np.arctan2(y - 150, x - 235) + np.pi / 2
    Image.fromarray(around_the_face.astype(np.float32)).save("angles.tif")

    vessels = (np.asarray(Image.open(samples / "retina.jpg"))[200:800, 100:700, 1] - 40.0) * 2.2
    noisy = vessels + np.random.default_rng(0).normal(0, 25, vessels.shape)
    Image.fromarray(noisy.astype(np.float32)).save("noisy.tif")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
