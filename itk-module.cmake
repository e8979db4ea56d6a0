# The library depends on ITKCommon alone: every module that it depends on would have to be wrapped with it.
itk_module(
  BoxSpline
  ENABLE_SHARED
  DEPENDS
    ITKCommon
  TEST_DEPENDS
    ITKTestKernel
    ITKGoogleTest
    ITKIONIFTI
    ITKIOPNG
  EXCLUDE_FROM_DEFAULT
  DESCRIPTION
    "Smooths an image with a different Gaussian-like ellipse at every pixel, at a cost that does not grow with its size, and on that builds a denoiser and a cell detector."
)
