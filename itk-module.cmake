# Inside ITK's own build, the examples can find only the modules that were configured before this one.
set(BoxSpline_EXAMPLE_DEPENDS)
if(ITK_SOURCE_DIR AND (BUILD_EXAMPLES OR ITK_BUILD_EXAMPLES))
  set(BoxSpline_EXAMPLE_DEPENDS COMPILE_DEPENDS ITKIOMeta ITKIONIFTI ITKIOPNG ITKIOTIFF)
endif()

# The library depends on ITKCommon alone: every module that it depends on would have to be wrapped with it.
itk_module(
  BoxSpline
  ENABLE_SHARED
  DEPENDS
    ITKCommon
  ${BoxSpline_EXAMPLE_DEPENDS}
  TEST_DEPENDS
    ITKTestKernel
    ITKGoogleTest
    ITKImageFeature
    ITKIOMeta
    ITKIONIFTI
    ITKIOPNG
  EXCLUDE_FROM_DEFAULT
  DESCRIPTION
    "Smooths an image with a different Gaussian or box spline at every pixel, denoises fibres and detects cells."
)
