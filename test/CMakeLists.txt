set(BoxSplineGTests
  itkBaselineGTest.cxx
  itkBoxSplineBlobDetectorGTest.cxx
  itkBoxSplineEllipseGTest.cxx
  itkBoxSplineImageFunctionGTest.cxx
  itkBoxSplineNoiseEstimatorGTest.cxx
  itkBoxSplineOrientationGTest.cxx
  itkDenoiserGTest.cxx
  itkDerivativesGTest.cxx
  itkGaussianOptionsGTest.cxx
  itkObjectMethodsGTest.cxx
  itkPropertyGTest.cxx
  itkRadiallyUniformBoxSplineGTest.cxx
  itkRealDataGTest.cxx
  itkSpaceVariantPipelineGTest.cxx
  itkSpaceVariantRichardsonLucyGTest.cxx
  itkVolumeGTest.cxx
)
set(BoxSplineTestKit core/BoxSplineDefinition.cxx core/Checks.cxx core/GaussianDefinition.cxx core/TestImage.cxx)

set(BoxSpline_TEST_SOURCES "." CACHE STRING "A regular expression for the test sources to build")
set(BoxSpline_TEST_OPTIONS "" CACHE STRING "Compiler options for the tests alone")
mark_as_advanced(BoxSpline_TEST_SOURCES BoxSpline_TEST_OPTIONS)
list(FILTER BoxSplineGTests INCLUDE REGEX "${BoxSpline_TEST_SOURCES}")

# ITK 5.2's test of the headers includes each .hxx by itself. Ours follow the later ITKs, and rely on their .h.
if(ITK_VERSION_MAJOR EQUAL 5 AND ITK_VERSION_MINOR LESS 3)
  file(GLOB headers ${BoxSpline_SOURCE_DIR}/include/itk*.h)
  set(number 1)
  while(TARGET BoxSplineHeaderTest${number})
    target_precompile_headers(BoxSplineHeaderTest${number} PRIVATE ${headers})
    math(EXPR number "${number} + 1")
  endwhile()
endif()

function(boxspline_test_options target)
  boxspline_warn(${target})
  # The tests are mostly templates that run once; optimising them harder only slows the build.
  target_compile_options(${target} PRIVATE $<$<AND:$<CXX_COMPILER_ID:GNU,Clang>,$<CONFIG:Release>>:-O1>
    ${BoxSpline_TEST_OPTIONS})
endfunction()

if(BoxSpline_PLAIN_PROJECT)
  if(BoxSpline_USE_ITK)
    find_package(ITK REQUIRED COMPONENTS ITKTestKernel ITKGoogleTest ITKImageFeature ITKIOMeta ITKIOPNG ITKIONIFTI)
  endif()
  # ITK brings GoogleTest under either of CMake's names for it, or leaves it to the system.
  if(TARGET GTest::Main AND NOT TARGET GTest::gtest_main)
    set(gtest GTest::GTest GTest::Main)
  else()
    if(NOT TARGET GTest::gtest_main)
      find_package(GTest REQUIRED)
    endif()
    set(gtest GTest::gtest GTest::gtest_main)
  endif()
  include(GoogleTest)
  add_library(BoxSplineTestKit STATIC ${BoxSplineTestKit})
  target_link_libraries(BoxSplineTestKit PUBLIC BoxSpline ${gtest})
  boxspline_test_options(BoxSplineTestKit)
  add_subdirectory(core)
  if(NOT BoxSpline_USE_ITK)
    return()
  endif()

  add_executable(BoxSplineGTestDriver ${BoxSplineGTests})
  target_include_directories(BoxSplineGTestDriver SYSTEM PRIVATE ${ITK_INCLUDE_DIRS})
  target_link_libraries(BoxSplineGTestDriver BoxSplineTestKit ${ITK_LIBRARIES})
  gtest_discover_tests(BoxSplineGTestDriver DISCOVERY_MODE PRE_TEST)
elseif(NOT BoxSplineGTests)
  # An ITK that was built only to wrap the module lacks the modules that these tests need.
  return()
else()
  itk_module_test()
  creategoogletestdriver(BoxSpline "${BoxSpline-Test_LIBRARIES}" "${BoxSplineTestKit};${BoxSplineGTests}")
endif()
boxspline_test_options(BoxSplineGTestDriver)

# The object store is in the repository, so no test needs the network.
include(ExternalData)
set(ExternalData_OBJECT_STORES ${BoxSpline_SOURCE_DIR}/.ExternalData)
set(ExternalData_SOURCE_ROOT ${CMAKE_CURRENT_SOURCE_DIR})
set(ExternalData_BINARY_ROOT ${CMAKE_CURRENT_BINARY_DIR})
ExternalData_Expand_Arguments(BoxSplineData samples
  DATA{Input/camera.png} DATA{Input/cell.png} DATA{Input/retina.jpg} DATA{Input/KmeansTest_T1UCharRaw.nii.gz})
ExternalData_Expand_Arguments(BoxSplineData baselines "DATA{Baseline/,REGEX:.*[.]mha}")
ExternalData_Add_Target(BoxSplineData SHOW_PROGRESS OFF)
set(BoxSpline_SAMPLES ${CMAKE_CURRENT_BINARY_DIR}/Input)
add_dependencies(BoxSplineGTestDriver BoxSplineData)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/Results)
target_compile_definitions(BoxSplineGTestDriver PRIVATE "BOXSPLINE_SAMPLES=\"${BoxSpline_SAMPLES}\""
  "BOXSPLINE_RESULTS=\"${CMAKE_CURRENT_BINARY_DIR}/Results\"")

if(BoxSpline_PLAIN_PROJECT AND BoxSpline_BUILD_PROGRAM)
  add_subdirectory(../examples examples)
  boxspline_warn(DepthOfField)
  boxspline_warn(DenoiseAndSmooth)
  add_subdirectory(benchmark)
  add_subdirectory(program)
endif()
