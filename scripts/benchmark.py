"""Runs the whole benchmark, and writes its table into docs/performance.md and its plot into docs/images/."""

import argparse
import csv
import importlib.util
import re
import subprocess
import time
from collections.abc import Callable, Iterator
from functools import partial

import cv2
import diplib
import matplotlib.pyplot as plt
import numpy as np
from boxspline_program import PROGRAM, ROOT, SAMPLES, Array
from scipy import ndimage
from skimage import io
from skimage.feature import blob_log

import boxspline

# The case, our nanoseconds per pixel, the peer, its nanoseconds, and the median ratio.
Row = tuple[str, float, str, float, float]
SIDE = 2048
# The options that every run of the compiled benchmark gets.
FORWARDED: list[str] = []


def compiled(only: str, repeats: int) -> list[Row]:
    command = [str(PROGRAM.with_name("boxspline-benchmark")), "--only", only, "--repeats", str(repeats), *FORWARDED]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return [(row[0], float(row[1]), row[2], float(row[3]), float(row[4])) for row in csv.reader(lines[1:])]


def nanoseconds(action: Callable[..., object], pixels: Array, *arguments: object) -> float:
    start = time.perf_counter()
    action(pixels, *arguments)
    return (time.perf_counter() - start) * 1e9 / pixels.size


def race(case: str, ours: Callable[[], float], peer: str, theirs: Callable[[], float], repeats: int) -> Row:
    turns = np.array([(ours(), theirs()) for _ in range(repeats)])
    return (
        case,
        float(np.median(turns[:, 0])),
        peer,
        float(np.median(turns[:, 1])),
        float(np.median(turns[:, 0] / turns[:, 1])),
    )


def adaptive_gauss(pixels: Array, sigma: float) -> object:
    angle = np.arctan2(*(np.indices(pixels.shape)[-2:] - len(pixels) / 2)).astype(np.float32)
    if pixels.ndim == 2:
        return diplib.AdaptiveGauss(pixels, [angle], [sigma, sigma / 2])
    return diplib.AdaptiveGauss(pixels, [angle, np.ones_like(angle)], [sigma, sigma / 2, sigma / 2])


def against(case: str, peer: str, theirs: Callable[[], float], repeats: int) -> Row:
    return race(case, lambda: compiled(f"^{case}$", 3)[0][1], peer, theirs, repeats)


def against_gaussians(repeats: int) -> Iterator[Row]:
    rng = np.random.default_rng(0)
    pixels = rng.uniform(0, 255, (SIDE, SIDE)).astype(np.float32)
    for sigma in (1, 2, 3, 5.9, 16):
        case = f"2-D constant round sigma {sigma}"
        yield against(case, "OpenCV Gaussian", partial(nanoseconds, cv2.GaussianBlur, pixels, (0, 0), sigma), repeats)
        yield against(case, "SciPy Gaussian", partial(nanoseconds, ndimage.gaussian_filter, pixels, sigma), repeats)
    # DIPlib would take minutes on the whole image.
    for dimension, sigma, side in ((2, 4, 512), (2, 16, 128), (3, 4, 32)):
        crop = rng.uniform(0, 255, (side,) * dimension).astype(np.float32)
        case = f"{dimension}-D turning ratio 2 sigma {sigma}"
        yield against(case, "DIPlib AdaptiveGauss", partial(nanoseconds, adaptive_gauss, crop, sigma), 3)


def against_blob_log(repeats: int) -> Iterator[Row]:
    """Both are called from Python, on crowded and grainy cells."""
    rng = np.random.default_rng(0)
    seeds = np.ones((SIDE, SIDE), bool)
    seeds[tuple(rng.integers(0, SIDE, (2, 2500)))] = False
    cells = ndimage.gaussian_filter(1.0 * (ndimage.distance_transform_edt(seeds) < 10), 1)
    grain = ndimage.gaussian_filter(rng.normal(1, 1, seeds.shape), 2)
    field = (cells * grain + rng.normal(0, 0.05, seeds.shape)).astype(np.float32)
    for side in (512, SIDE):
        pixels = field[:side, :side].copy()
        ours = partial(nanoseconds, partial(boxspline.detect_blobs, workers=1), pixels, 5, 20)
        theirs = partial(nanoseconds, blob_log, pixels, 5 / np.sqrt(2), 20 / np.sqrt(2))
        yield race(f"2-D side {side} detect radii 5 to 20", ours, "scikit-image blob_log", theirs, repeats)
    own_radii = partial(nanoseconds, partial(boxspline.detect_blobs, workers=1), field)
    yield race("2-D detect own radii", own_radii, "radii 5 to 20", ours, repeats)


def against_bm3d() -> Iterator[Row]:
    """BM3D runs on a crop, and only if it is installed: its licence is non-commercial."""
    if importlib.util.find_spec("bm3d"):
        bm3d = importlib.import_module("bm3d")
        profile = bm3d.BM3DProfile()
        profile.num_threads = 1
        noisy = np.random.default_rng(0).normal(io.imread(SAMPLES / "camera.png"), 25)
        yield against("2-D denoise best", "BM3D", partial(nanoseconds, bm3d.bm3d, noisy, 25, profile), 3)


def plot(rows: list[Row]) -> None:
    figure, axes = plt.subplots(figsize=(6.5, 4), layout="constrained")
    for label, kind, column in (
        ("A Gaussian per pixel", "turning", 1),
        ("A box spline per pixel", "box spline turning", 1),
        ("ITK's recursive Gaussian", "turning", 3),
    ):
        chosen = [row for row in rows if row[0].startswith(f"2-D {kind} ratio 2") and row[2].startswith("ITK")]
        axes.plot([float(row[0].split()[-1]) for row in chosen], [row[column] for row in chosen], "o-", label=label)
    axes.set_xscale("log", base=2)
    axes.set(xlabel="Larger sigma (pixels)", ylabel="Nanoseconds per pixel", ylim=(0, None))
    axes.legend()
    figure.savefig(ROOT / "docs" / "images" / "speed.png", dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--instruction-set", help="such as AVX2, for our side alone (default: the best one)")
    options = parser.parse_args()
    repeats = options.repeats
    FORWARDED.extend(["--instruction-set", options.instruction_set] if options.instruction_set else [])
    cv2.setNumThreads(1)
    diplib.SetNumberOfThreads(1)
    rows = [
        *compiled("", repeats),
        *against_gaussians(repeats),
        *against_bm3d(),
        *against_blob_log(repeats),
    ]
    table = "| Case | ns per pixel | Peer | Its ns | Ratio |\n|---|---|---|---|---|\n"
    table += "".join("| {} | {:.1f} | {} | {:.1f} | {:.3g} |\n".format(*row) for row in rows)
    print(table)
    page = ROOT / "docs" / "performance.md"
    page.write_text(re.sub(r"\| Case \|.*\n(\|.*\n)*", table, page.read_text(), count=1))
    plot(rows)


if __name__ == "__main__":
    main()
