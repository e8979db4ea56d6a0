import itk
import numpy as np
import pytest


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_blobs_axes_and_its_label(dimension):
    *z, y, x = np.indices((48,) * dimension) - 24
    along, across = 0.8 * x + 0.6 * y, 0.8 * y - 0.6 * x
    inside = (along / 12) ** 2 + (across**2 + sum(each**2 for each in z)) / 8**2 < 1
    image = itk.image_from_array((100 * inside).astype("u2"))
    detector = itk.BoxSplineBlobDetector.New(image)
    labels = itk.array_from_image(detector.ComputeLabelImage())
    assert (detector.GetNumberOfBlobs(), labels.dtype) == (1, np.uint32)
    assert np.count_nonzero(labels != inside) < 0.1 * inside.sum()
    assert list(detector.GetSemiAxes(0)) == pytest.approx([12, 8, 8][:dimension], rel=0.1)
    assert np.abs(list(detector.GetAxisDirection(0, 0))) == pytest.approx([0.8, 0.6, 0][:dimension], abs=0.05)
    with pytest.raises(RuntimeError):
        detector.GetSemiAxes(1)
