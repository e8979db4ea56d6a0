"""Derivatives and ridges from Python, against SciPy, ITK and scikit-image."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import SimpleITK as sitk
from scipy import ndimage
from skimage.filters import frangi

import boxspline

from . import scenes
from .gaussians import sigma_image
from .timing import Case, Timer, timed

SCALES = (1, 2, 3, 4)


def _against_scipy(name: str, shape: scenes.Shape, sigma: float) -> tuple[Timer, Timer]:
    pixels = scenes.noise(shape)
    return timed(getattr(boxspline, name), pixels, sigma, workers=1), timed(getattr(ndimage, name), pixels, sigma)


def _against_itk(name: str, peer: Callable[..., Any], shape: scenes.Shape, sigma: float) -> tuple[Timer, Timer]:
    pixels = scenes.noise(shape)
    image = sitk.GetImageFromArray(pixels)
    return timed(getattr(boxspline, name), pixels, sigma, workers=1), timed(lambda _: peer(image, sigma), pixels)


def _against_frangi(shape: scenes.Shape) -> tuple[Timer, Timer]:
    pixels = scenes.noise(shape)
    return timed(boxspline.ridges, pixels, SCALES, measure="frangi", workers=1), timed(frangi, pixels, SCALES)


def _under_a_map(shape: scenes.Shape) -> tuple[Timer, Timer]:
    pixels, kernel = scenes.noise(shape), sigma_image(shape, 4)
    return timed(boxspline.gaussian_laplace, pixels, **kernel, workers=1), timed(ndimage.gaussian_laplace, pixels, 4)


def cases() -> Iterator[Case]:
    for shape in (scenes.PLANE, scenes.VOLUME):
        for title, name, peer in (
            ("Laplacian", "gaussian_laplace", sitk.LaplacianRecursiveGaussian),
            ("gradient magnitude", "gaussian_gradient_magnitude", sitk.GradientMagnitudeRecursiveGaussian),
        ):
            # The sigmas beside 3 are the slowest, without and with downsampling.
            for sigma in (1, 2.9, 3, 16):
                case = f"Python {len(shape)}-D {title} sigma {sigma}"
                yield Case(case, "SciPy", partial(_against_scipy, name, shape, sigma))
                yield Case(case, "ITK recursive", partial(_against_itk, name, peer, shape, sigma))
        case = f"Python {len(shape)}-D Laplacian under a sigma image sigma 4"
        yield Case(case, "SciPy, constant", partial(_under_a_map, shape))
        case = f"Python {len(shape)}-D Frangi ridges at 4 scales"
        yield Case(case, "scikit-image frangi", partial(_against_frangi, shape), is_slow=True)
