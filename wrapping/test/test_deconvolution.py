import itk
import numpy as np
import pytest
from program import filtered, noise, write_mha

deconvolve = itk.space_variant_richardson_lucy_image_filter
pytestmark = pytest.mark.parametrize("shape", [(50, 70), (12, 20, 30)])


@pytest.mark.parametrize("dtype", ["u2", "f4"])
def test_scattering_gives_the_programs_result(shape, dtype):
    pixels, sigmas = noise(shape, dtype), noise(shape)[::-1] / 100
    options = ["--kernel", "gaussian", "--sigma-image", write_mha("sigmas.mha", sigmas)]
    scattered = itk.space_variant_gaussian_image_filter(pixels, sigma_image=sigmas, scatter=True)
    assert np.array_equal(scattered, filtered("smooth", pixels, *options, "--scatter"))
    assert not np.array_equal(scattered, filtered("smooth", pixels, *options))


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_deconvolution_gives_the_programs_result(shape, dtype):
    pixels, sigmas = noise(shape, dtype), noise(shape)[::-1] / 100
    assert np.array_equal(deconvolve(pixels, fwhm=4), filtered("deconvolve", pixels, "--fwhm", 4))
    found = deconvolve(pixels, sigma_image=sigmas, number_of_iterations=6, background=10, accelerate=True)
    options = ["--sigma-image", write_mha("sigmas.mha", sigmas), "--iterations", 6, "--background", 10, "--accelerate"]
    assert np.array_equal(found, filtered("deconvolve", pixels, *options))
