# Finds the system's Highway; without one, a pinned release becomes part of our library.
find_package(hwy 1.0.3 CONFIG QUIET)
if(TARGET hwy::hwy)
  set(BoxSpline_FETCH_HIGHWAY OFF)
  # For those who link ITK's build of this module statically.
  set(BoxSpline_EXPORT_CODE_BUILD "find_package(hwy CONFIG REQUIRED)")
  set(BoxSpline_EXPORT_CODE_INSTALL "${BoxSpline_EXPORT_CODE_BUILD}")
else()
  set(BoxSpline_FETCH_HIGHWAY ON)
endif()

function(boxspline_use_highway target)
  if(NOT BoxSpline_FETCH_HIGHWAY)
    target_link_libraries(${target} PRIVATE hwy::hwy)
    return()
  endif()
  include(FetchContent)
  # No such subfolder: we take the few sources that dispatch needs, not Highway's own targets.
  FetchContent_Declare(highway
    GIT_REPOSITORY https://github.com/google/highway.git GIT_TAG 1.2.0 GIT_SHALLOW ON SOURCE_SUBDIR none)
  FetchContent_MakeAvailable(highway)
  foreach(source abort per_target targets)
    target_sources(${target} PRIVATE ${highway_SOURCE_DIR}/hwy/${source}.cc)
  endforeach()
  target_include_directories(${target} SYSTEM PRIVATE ${highway_SOURCE_DIR})
  target_compile_definitions(${target} PRIVATE HWY_STATIC_DEFINE)
endfunction()
