"""Denoises an OME-Zarr image, or smooths it under a sigma per pixel, chunk by chunk on a Dask cluster.

python dask_zarr.py in.ome.zarr out.ome.zarr
python dask_zarr.py in.ome.zarr out.ome.zarr --sigmas sigmas.ome.zarr --scheduler tcp://HOST:8786

It needs `pip install ngff-zarr zarr "dask[distributed]"`. All workers must see the same files.
"""

import argparse
import dataclasses
import tempfile
from pathlib import Path

import dask.array as da
import ngff_zarr
import zarr
from dask.distributed import Client

import boxspline


def read(path: Path) -> ngff_zarr.NgffImage:
    """The finest level of the pyramid. Its pixels go through zarr, whose arrays can be sent to other processes."""
    pyramid = ngff_zarr.from_ome_zarr(path)
    pixels = da.from_zarr(zarr.open_array(path.absolute() / pyramid.metadata.datasets[0].path, mode="r"))
    return dataclasses.replace(pyramid.images[0], data=pixels)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("input", type=Path)
    parser.add_argument("output", type=Path, help="must not exist yet")
    job = parser.add_mutually_exclusive_group()
    job.add_argument("--sigmas", type=Path, help="a sigma per pixel, in pixels: smooth instead of denoising")
    job.add_argument("--noise-sigma", type=float, help="default: measured")
    parser.add_argument("--scheduler", help="a Dask scheduler's address (default: a local cluster)")
    options = parser.parse_args()
    if options.output.exists():
        parser.error(f"{options.output} exists")

    with (
        Client(options.scheduler) if options.scheduler else Client(dashboard_address=None),
        tempfile.TemporaryDirectory(dir=options.output.absolute().parent) as staging,
    ):
        image = read(options.input)
        # Time points and channels are separate images.
        axes = [axis for axis, name in enumerate(image.dims) if name in ("z", "y", "x") and image.data.shape[axis] > 1]
        if options.sigmas:
            pixels = boxspline.box_spline_filter(image.data, read(options.sigmas).data, axes=axes, mode="nearest")
        else:
            pixels = boxspline.denoise(image.data, noise_sigma=options.noise_sigma, axes=axes)
        result = ngff_zarr.to_multiscales(
            dataclasses.replace(image, data=pixels), scale_factors=[], chunks=image.data.chunksize, cache=False
        )
        # The output appears only once it is whole.
        staged = Path(staging, "result.ome.zarr")
        ngff_zarr.to_ome_zarr(staged, result, metadata_only=True)
        pixels.to_zarr(zarr.open_array(staged / result.metadata.datasets[0].path, mode="r+"))
        staged.rename(options.output)


if __name__ == "__main__":
    main()
