cmake_minimum_required(VERSION 3.22.1)
# ITK's package configuration probes the C compiler.
project(BoxSpline VERSION 1.0.0 LANGUAGES C CXX)

if(NOT CMAKE_CXX_STANDARD OR CMAKE_CXX_STANDARD LESS 17)
  set(CMAKE_CXX_STANDARD 17)
endif()
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(BoxSpline_LIBRARIES BoxSpline)
option(BoxSpline_WARNINGS_AS_ERRORS "Fail on compiler warnings in BoxSpline's own code" OFF)
option(BoxSpline_AS_ITK_MODULE "Against an ITK build tree, build as one of its modules, without the program" ON)
option(BoxSpline_USE_ITK "Off builds only the core, for its tests or for the Python package" ON)
option(BoxSpline_BUILD_PYTHON "Build the extension of the boxspline Python package, as pip does" OFF)
# A wheel may need no library beyond the system's own.
set(BoxSpline_SELF_CONTAINED ${BoxSpline_BUILD_PYTHON})
include(cmake/Highway.cmake)
include(cmake/Warnings.cmake)

if(ITK_SOURCE_DIR AND COMMAND itk_module_impl)
  # A remote module inside ITK's own build.
  itk_module_impl()
  return()
endif()

if(BoxSpline_USE_ITK)
  find_package(ITK 5.2 REQUIRED COMPONENTS ITKCommon)
endif()
if(BoxSpline_USE_ITK AND PROJECT_IS_TOP_LEVEL AND BoxSpline_AS_ITK_MODULE AND EXISTS "${ITK_CMAKE_DIR}/ITKModuleMacros.cmake")
  # A standard external module, against an ITK build tree.
  list(APPEND CMAKE_MODULE_PATH ${ITK_CMAKE_DIR})
  find_package(ITK REQUIRED)
  # If ITK was wrapped with the system's tools, the module must use the very same.
  foreach(tool SWIG CASTXML)
    load_cache(${ITK_DIR} READ_WITH_PREFIX itk_ ITK_USE_SYSTEM_${tool} ${tool}_EXECUTABLE)
    if(itk_ITK_USE_SYSTEM_${tool})
      set(ITK_USE_SYSTEM_${tool} ON CACHE BOOL "As in ITK's own build")
      set(${tool}_EXECUTABLE ${itk_${tool}_EXECUTABLE} CACHE FILEPATH "As in ITK's own build")
    endif()
  endforeach()
  include(ITKModuleExternal)
else()
  include(cmake/PlainProject.cmake)
endif()
