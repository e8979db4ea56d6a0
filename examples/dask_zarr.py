"""Denoises a Zarr array, or smooths it under a per-pixel map, chunk by chunk on a Dask cluster.

python dask_zarr.py in.zarr out.zarr
python dask_zarr.py in.zarr out.zarr --sigmas sigmas.zarr --scheduler tcp://HOST:8786
"""

import argparse
import importlib
import tempfile
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
from dask import delayed
from dask.distributed import Client, progress
from numpy.typing import NDArray

Array = NDArray[Any]

# The noise is measured on this many chunks, spread over the array.
SAMPLED_CHUNKS = 16


def itk() -> Any:
    """Imported where it is used: as a global it would be pickled with each function, and arrive broken."""
    return importlib.import_module("itk")


def as_image(chunk: Array) -> Any:
    return itk().image_from_array(np.ascontiguousarray(chunk, np.float32))


def measure_noise(chunk: Array) -> float:
    estimator = itk().BoxSplineNoiseEstimator.New(as_image(chunk))
    estimator.Compute()
    return float(estimator.GetNoiseSigma())


def denoise_chunk(chunk: Array, noise_sigma: float) -> Array:
    return np.array(itk().anisotropic_box_spline_smoothing_image_filter(as_image(chunk), noise_sigma=noise_sigma))


def smooth_chunk(chunk: Array, sigmas: Array) -> Array:
    return np.array(itk().space_variant_box_spline_image_filter(as_image(chunk), sigma_image=as_image(sigmas)))


def overlap_of(image_filter: Any, pixels: Any) -> tuple[int, ...]:
    """ITK lists x first and NumPy last."""
    radii = list(image_filter.GetKernelRadius())[::-1]
    return tuple(min(radius, length) for radius, length in zip(radii, pixels.shape, strict=True))


def denoised(pixels: Any, noise_sigma: float | None) -> Any:
    if noise_sigma is None:
        # One level for all chunks, or their seams would show. Blank chunks measure 0 and have no say.
        chunks = pixels.to_delayed().ravel()
        sample = chunks[:: max(len(chunks) // SAMPLED_CHUNKS, 1)]
        levels = [level for level in da.compute(*map(delayed(measure_noise), sample)) if level > 0]
        noise_sigma = float(np.median(levels)) if levels else 0.0
        print(f"noise sigma {noise_sigma!r}")
    depth = overlap_of(
        itk().AnisotropicBoxSplineSmoothingImageFilter.New(as_image(np.zeros((1,) * pixels.ndim))), pixels
    )
    return da.map_overlap(denoise_chunk, pixels, noise_sigma=noise_sigma, **overlapping(depth))


def smoothed(pixels: Any, sigmas: Any) -> Any:
    if sigmas.shape != pixels.shape:
        raise ValueError(f"--sigmas has the shape {sigmas.shape}, but the input has {pixels.shape}")
    widest = as_image(np.full((1,) * pixels.ndim, sigmas.max().compute()))
    depth = overlap_of(itk().SpaceVariantBoxSplineImageFilter.New(widest, SigmaImage=widest), pixels)
    return da.map_overlap(smooth_chunk, pixels, sigmas.rechunk(pixels.chunks), **overlapping(depth))


def overlapping(depth: tuple[int, ...]) -> dict[str, Any]:
    """The filters apply their own rule at the array's edge, so Dask adds nothing there."""
    return {"depth": depth, "boundary": "none", "meta": np.empty((0,) * len(depth), np.float32)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("input", help="a 2-D or 3-D Zarr array")
    parser.add_argument("output", type=Path, help="a new Zarr array of float32")
    job = parser.add_mutually_exclusive_group()
    job.add_argument("--sigmas", help="a Zarr array with a sigma per pixel: smooth instead of denoising")
    job.add_argument("--noise-sigma", type=float, help="default: measured")
    parser.add_argument("--scheduler", help="a Dask scheduler's address (default: a local cluster)")
    options = parser.parse_args()
    if options.output.exists():
        parser.error(f"{options.output} exists")

    # Workers are processes, since ITK holds Python's lock before 5.4.6.
    local = {"threads_per_worker": 1, "dashboard_address": None}
    with (
        Client(options.scheduler) if options.scheduler else Client(**local) as client,
        tempfile.TemporaryDirectory(dir=options.output.absolute().parent) as staging,
    ):
        pixels = da.from_zarr(str(Path(options.input).absolute()))
        if options.sigmas:
            result = smoothed(pixels, da.from_zarr(str(Path(options.sigmas).absolute())))
        else:
            result = denoised(pixels, options.noise_sigma)
        staged = Path(staging, "result.zarr")
        writing = client.compute(result.rechunk(pixels.chunks).to_zarr(str(staged), compute=False))
        progress(writing)
        writing.result()
        staged.rename(options.output)


if __name__ == "__main__":
    main()
