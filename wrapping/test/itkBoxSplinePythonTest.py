"""Tests the wrapping with no more than ITK's own builds have: NumPy, and the pixel type float."""

import unittest

import itk
import numpy as np

Y, X = np.indices((64, 80))
RAMP = (1 + X / 40).astype(np.float32)


def point_of_light():
    return np.where((Y == 32) & (X == 40), 1000, 0).astype(np.float32)


class BoxSplineTest(unittest.TestCase):
    def test_both_kernels_have_the_variance_that_is_asked_for(self):
        for smooth in (itk.space_variant_box_spline_image_filter, itk.space_variant_gaussian_image_filter):
            with self.subTest(smooth.__name__):
                spread = smooth(point_of_light(), sigma=3)
                self.assertAlmostEqual(np.average((X - 40) ** 2, weights=spread), 9, delta=0.3)

    def test_scattering_keeps_the_total_and_deconvolution_gathers_it_again(self):
        blurred = itk.space_variant_gaussian_image_filter(point_of_light(), sigma_image=RAMP, scatter=True)
        self.assertAlmostEqual(blurred.sum(), 1000, delta=0.1)
        self.assertLess(blurred[32, 40], 50)
        sharpened = itk.space_variant_richardson_lucy_image_filter(
            blurred, sigma_image=RAMP, number_of_iterations=100, accelerate=True
        )
        self.assertGreater(sharpened[32, 40], 700)

    def test_the_denoiser_removes_most_of_the_noise_beside_an_edge(self):
        edge = np.where(X + Y > 70, 100.0, 0.0)
        noisy = np.random.default_rng(0).normal(edge, 10).astype(np.float32)
        self.assertLess((itk.anisotropic_box_spline_smoothing_image_filter(noisy) - edge).std(), 4)

    def test_stripes_have_their_angle(self):
        stripes = itk.image_from_array(np.sin(0.8 * Y - 0.6 * X).astype(np.float32))
        orientation = itk.BoxSplineOrientationImageFilter.New(stripes, Sigma=3)
        orientation.Update()
        self.assertAlmostEqual(orientation.GetAngleOutput().GetPixel([40, 32]), np.arctan2(0.6, 0.8), delta=0.01)
        self.assertGreater(orientation.GetCoherenceOutput().GetPixel([40, 32]), 0.99)

    def test_a_disc_is_found(self):
        disc = np.where(np.hypot(X - 50, Y - 30) < 9, 100, 0).astype(np.float32)
        np.testing.assert_allclose(itk.box_spline_blob_detector(disc)[:, :3], [[50, 30, 9]], atol=0.5)

    def test_a_bad_setting_raises_an_exception(self):
        with self.assertRaisesRegex(RuntimeError, "Sigma"):
            itk.space_variant_gaussian_image_filter(RAMP, sigma=-1)


if __name__ == "__main__":
    unittest.main()
