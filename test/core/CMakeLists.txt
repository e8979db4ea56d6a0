# These tests see only include/boxspline/, so they build without ITK.
set(suites
  BatchGTest.cxx
  BoxSplineGTest.cxx
  DeconvolutionGTest.cxx
  DenoisingGTest.cxx
  DerivativesGTest.cxx
  DetectionGTest.cxx
  GaussianGTest.cxx
  GaussianOptionsGTest.cxx
  KernelGTest.cxx
  KernelLimitsGTest.cxx
  MapFormsGTest.cxx
  NoiseGTest.cxx
  OrientationGTest.cxx
  ScatteringGTest.cxx
  SmoothingGTest.cxx
  StoppingGTest.cxx
  SystemGTest.cxx
  ThreadsGTest.cxx
)
list(FILTER suites INCLUDE REGEX "${BoxSpline_TEST_SOURCES}")

add_executable(BoxSplineCoreTests DenoiserDefinition.cxx ${suites})
target_link_libraries(BoxSplineCoreTests PRIVATE BoxSplineTestKit)
boxspline_test_options(BoxSplineCoreTests)
gtest_discover_tests(BoxSplineCoreTests TEST_PREFIX Core. DISCOVERY_MODE PRE_TEST)
