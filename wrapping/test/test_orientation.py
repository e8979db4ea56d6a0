import itk
import numpy as np
import pytest
from program import filtered, noise, read_mha


@pytest.mark.parametrize("shape", [(50, 70), (12, 20, 30)])
@pytest.mark.parametrize("dtype", ["u1", "f4"])
def test_all_outputs_are_the_programs(shape, dtype):
    pixels = noise(shape, dtype)
    expected = filtered("orient", pixels, "--sigma", 3, "--gradient-sigma", 0.7, "--save-coherence", "coherence.mha")
    image = itk.image_from_array(pixels)
    orientation = itk.BoxSplineOrientationImageFilter.New(image, Sigma=3, GradientSigma=0.7)
    orientation.Update()
    result = orientation.GetAngleOutput() if len(shape) == 2 else orientation.GetOutput()
    assert np.array_equal(itk.array_from_image(result), expected)
    assert np.array_equal(itk.array_from_image(orientation.GetCoherenceOutput()), read_mha("coherence.mha"))


def test_the_optional_outputs_are_the_programs():
    pixels = noise((12, 20, 30))
    filtered("orient", pixels, "--sigma", 3, "--save-eigenvalues", "eigenvalues.mha", "--save-normal", "normal.mha")
    image = itk.image_from_array(pixels)
    orientation = itk.BoxSplineOrientationImageFilter.New(image, Sigma=3, GenerateEigenvaluesOutput=True)
    orientation.GenerateNormalOutputOn()
    orientation.Update()
    assert np.array_equal(itk.array_from_image(orientation.GetEigenvaluesOutput()), read_mha("eigenvalues.mha"))
    assert np.array_equal(itk.array_from_image(orientation.GetNormalOutput()), read_mha("normal.mha"))


def test_directions_feed_the_ellipses():
    y, x = np.indices((40, 50))
    image = itk.image_from_array(np.sin(0.8 * y - 0.6 * x).astype("f4"))
    directions = itk.box_spline_orientation_image_filter(image, sigma=3)
    covariances = itk.Image[itk.SymmetricSecondRankTensor[itk.D, 2], 2]
    ellipses = itk.EllipseToCovarianceImageFilter[covariances].New(MajorSigma=1, MinorSigma=0)
    ellipses.SetDirectionImage(directions)
    ellipses.Update()
    assert np.allclose(itk.array_from_image(ellipses.GetOutput())[20, 25], [0.64, 0.48, 0.36], atol=0.01)
