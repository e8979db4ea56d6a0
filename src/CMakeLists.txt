set(BoxSpline_SRCS
  core/deconvolve/Deconvolution.cxx
  core/denoise/BlockOperations.cxx
  core/denoise/Denoising.cxx
  core/denoise/HotPixels.cxx
  core/denoise/LevelMap.cxx
  core/denoise/NoiseUnits.cxx
  core/denoise/RicianBias.cxx
  core/denoise/Denoisers.cxx
  core/denoise/SteeredMeans.cxx
  core/denoise/Steering.cxx
  core/denoise/StructureTensor.cxx
  core/denoise/Tuning.cxx
  core/detect/BlobShapes.cxx
  core/detect/Cells.cxx
  core/detect/Detection.cxx
  core/detect/Duplicates.cxx
  core/detect/EllipseFit.cxx
  core/detect/Judge.cxx
  core/detect/MexicanHat.cxx
  core/detect/Neighbours.cxx
  core/detect/NoiseFloor.cxx
  core/detect/Octave.cxx
  core/detect/Population.cxx
  core/detect/Search.cxx
  core/detect/TileSearch.cxx
  core/gaussian/Gathering.cxx
  core/gaussian/GaussianSmoothing.cxx
  core/gaussian/KernelBatch.cxx
  core/gaussian/LineBatch.cxx
  core/gaussian/LinePlanner.cxx
  core/gaussian/LineSums.cxx
  core/gaussian/MapSurvey.cxx
  core/gaussian/NodeBatch.cxx
  core/gaussian/PatchFilter.cxx
  core/gaussian/PatchSpreader.cxx
  core/gaussian/Planner.cxx
  core/gaussian/Quadrature.cxx
  core/gaussian/Resample.cxx
  core/gaussian/Resampling.cxx
  core/gaussian/Samples.cxx
  core/gaussian/Scattering.cxx
  core/gaussian/SolvedBlur.cxx
  core/gaussian/SecondDifferences.cxx
  core/gaussian/Spectrum.cxx
  core/gaussian/TapPatches.cxx
  core/gaussian/TapSpreads.cxx
  core/gaussian/TapSums.cxx
  core/gaussian/TileCollector.cxx
  core/gaussian/TilePlanner.cxx
  core/image/Rows.cxx
  core/image/SeparableFilter.cxx
  core/image/Source.cxx
  core/kernel/Covariance.cxx
  core/kernel/CovarianceRows.cxx
  core/kernel/Ellipses.cxx
  core/kernel/KernelField.cxx
  core/kernel/Kernels.cxx
  core/kernel/MapReader.cxx
  core/kernel/PlaneKernel.cxx
  core/kernel/RadiallyUniform.cxx
  core/noise/Background.cxx
  core/noise/Envelope.cxx
  core/noise/LevelFit.cxx
  core/noise/Noise.cxx
  core/noise/NoiseLevel.cxx
  core/noise/PatchGrid.cxx
  core/noise/Patches.cxx
  core/noise/Sampling.cxx
  core/noise/SpectrumGrid.cxx
  core/orient/Directions.cxx
  core/orient/Gradient.cxx
  core/orient/Orientation.cxx
  core/simd/InstructionSet.cxx
  core/simd/MatrixProduct.cxx
  core/smooth/Smoothing.cxx
  core/spline2d/DirectSum.cxx
  core/spline2d/Group.cxx
  core/spline2d/GroupSmoother.cxx
  core/spline2d/Means.cxx
  core/spline2d/Mesh.cxx
  core/spline2d/PlaneSmoothing.cxx
  core/spline2d/Preintegration.cxx
  core/spline2d/RunningSums.cxx
  core/spline2d/Stencil.cxx
  core/spline2d/SumTable.cxx
  core/spline2d/Support.cxx
  core/spline2d/TileGroups.cxx
  core/spline2d/WeightedPlanes.cxx
  core/spline3d/Chunks.cxx
  core/spline3d/Decomposition.cxx
  core/spline3d/LongTriangles.cxx
  core/spline3d/PassKernels.cxx
  core/spline3d/PassSmoothing.cxx
  core/spline3d/Runs.cxx
  core/spline3d/ShortTriangles.cxx
  core/support/Batch.cxx
  core/support/Matrix.cxx
  core/support/Memory.cxx
  core/support/ParallelExecutor.cxx
)
if(BoxSpline_USE_ITK)
  list(APPEND BoxSpline_SRCS
    itk/itkBoxSplineBridge.cxx
    itk/itkBoxSplineEllipse.cxx
    itk/itkBoxSplineEnums.cxx
    itk/itkBoxSplineFilterExecutor.cxx
  )
endif()

if(BoxSpline_PLAIN_PROJECT)
  add_library(BoxSpline ${BoxSpline_SRCS})
  include(GenerateExportHeader)
  generate_export_header(BoxSpline EXPORT_MACRO_NAME BoxSpline_EXPORT EXPORT_FILE_NAME ${PROJECT_BINARY_DIR}/include/BoxSplineExport.h)
  target_include_directories(BoxSpline PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include;${PROJECT_BINARY_DIR}/include>")
  if(BoxSpline_USE_ITK)
    target_include_directories(BoxSpline SYSTEM PUBLIC "$<BUILD_INTERFACE:${ITK_INCLUDE_DIRS}>")
    target_link_libraries(BoxSpline PUBLIC ${ITK_LIBRARIES})
  else()
    # Otherwise the threads come with ITK.
    find_package(Threads REQUIRED)
    target_link_libraries(BoxSpline PUBLIC Threads::Threads)
  endif()
  set_target_properties(BoxSpline PROPERTIES POSITION_INDEPENDENT_CODE ON)
else()
  itk_module_add_library(BoxSpline ${BoxSpline_SRCS})
endif()
add_library(BoxSpline::BoxSpline ALIAS BoxSpline)

boxspline_use_highway(BoxSpline)
# Highway includes a source in itself, once per instruction set.
set_target_properties(BoxSpline PROPERTIES UNITY_BUILD OFF)
target_include_directories(BoxSpline PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}/core)
target_compile_features(BoxSpline PUBLIC cxx_std_17)
boxspline_warn(BoxSpline)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  # Fused multiply-adds are written out, so that two paths to one result round alike.
  target_compile_options(BoxSpline PRIVATE -ffp-contract=off -fno-math-errno -fno-trapping-math)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  target_compile_options(BoxSpline PRIVATE /clang:-ffp-contract=off)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Otherwise GCC copies a struct of vectors through memory in 16-byte halves, and each reload stalls.
  target_compile_options(BoxSpline PRIVATE --param=sra-max-scalarization-size-Ospeed=1024)
  if(WIN32 AND CMAKE_SYSTEM_PROCESSOR MATCHES "AMD64|x86_64")
    # On Windows, GCC aligns the stack to 16 bytes only, yet stores wider vectors there as if they were aligned.
    target_compile_options(BoxSpline PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
endif()
