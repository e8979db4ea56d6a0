cmake_minimum_required(VERSION 3.22.1)
project(BoxSplineExamples LANGUAGES C CXX)

if(NOT TARGET BoxSpline::BoxSpline)
  find_package(BoxSpline REQUIRED)
endif()
find_package(ITK REQUIRED COMPONENTS ITKIOPNG ITKIOMeta ITKIONIFTI ITKIOTIFF)
include(${ITK_USE_FILE})

add_executable(DepthOfField DepthOfField.cxx)
target_link_libraries(DepthOfField PRIVATE BoxSpline::BoxSpline ${ITK_LIBRARIES})
