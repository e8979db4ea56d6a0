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
    "Smooths an image with a different Gaussian or box spline at every pixel, denoises fibres and detects cells."
)
