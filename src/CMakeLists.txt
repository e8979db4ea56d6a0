set(BoxSpline_SRCS
  denoise/Bench.cxx
  denoise/Denoising.cxx
  denoise/Noise.cxx
  denoise/NoiseLevel.cxx
  denoise/NoiseUnits.cxx
  denoise/Patches.cxx
  denoise/Rules.cxx
  denoise/Steering.cxx
  denoise/StructureTensor.cxx
  denoise/Tuning.cxx
  denoise/Window.cxx
  detect/Detection.cxx
  detect/MexicanHat.cxx
  detect/Octave.cxx
  detect/Peaks.cxx
  geometry/Covariance.cxx
  geometry/CovarianceRows.cxx
  geometry/Ellipses.cxx
  geometry/KernelField.cxx
  geometry/PlaneKernel.cxx
  geometry/RadiallyUniform.cxx
  image/Rows.cxx
  image/Source.cxx
  line/Chunks.cxx
  line/Decomposition.cxx
  line/LineSmoothing.cxx
  line/LongTriangles.cxx
  line/PassKernels.cxx
  line/Runs.cxx
  line/ShortTriangles.cxx
  pipeline/ItkImages.cxx
  pipeline/Refuse.cxx
  pipeline/ThreadedExecutor.cxx
  pipeline/itkBoxSplineEllipse.cxx
  pipeline/itkBoxSplineEnums.cxx
  plane/DirectSum.cxx
  plane/Group.cxx
  plane/GroupSmoother.cxx
  plane/Means.cxx
  plane/Mesh.cxx
  plane/PlaneSmoothing.cxx
  plane/Preintegration.cxx
  plane/RunningSums.cxx
  plane/Stencil.cxx
  plane/SumTable.cxx
  plane/Support.cxx
  plane/TileGroups.cxx
  plane/Weighted.cxx
  simd/InstructionSet.cxx
  smooth/Smoothing.cxx
)

if(BoxSpline_PLAIN_PROJECT)
  add_library(BoxSpline ${BoxSpline_SRCS})
  include(GenerateExportHeader)
  generate_export_header(BoxSpline EXPORT_MACRO_NAME BoxSpline_EXPORT EXPORT_FILE_NAME ${PROJECT_BINARY_DIR}/include/BoxSplineExport.h)
  target_include_directories(BoxSpline PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include;${PROJECT_BINARY_DIR}/include>")
  target_include_directories(BoxSpline SYSTEM PUBLIC "$<BUILD_INTERFACE:${ITK_INCLUDE_DIRS}>")
  target_link_libraries(BoxSpline PUBLIC ${ITK_LIBRARIES})
  set_target_properties(BoxSpline PROPERTIES POSITION_INDEPENDENT_CODE ON)
else()
  itk_module_add_library(BoxSpline ${BoxSpline_SRCS})
endif()
add_library(BoxSpline::BoxSpline ALIAS BoxSpline)

boxspline_use_highway(BoxSpline)
# Highway includes a source in itself, once per instruction set.
set_target_properties(BoxSpline PROPERTIES UNITY_BUILD OFF)
target_include_directories(BoxSpline PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_features(BoxSpline PUBLIC cxx_std_17)
boxspline_warn(BoxSpline)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  # Fused multiply-adds are written out, so that two paths to one result round alike.
  target_compile_options(BoxSpline PRIVATE -ffp-contract=off -fno-math-errno -fno-trapping-math)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Otherwise GCC copies a struct of vectors through memory in 16-byte halves, and each reload stalls.
  target_compile_options(BoxSpline PRIVATE --param=sra-max-scalarization-size-Ospeed=1024)
endif()
