# Every module, so that each format that this ITK has is registered.
find_package(ITK REQUIRED)
include(${ITK_USE_FILE})
include_directories(SYSTEM ${ITK_INCLUDE_DIRS})

add_executable(boxspline-program
  Canvas.cxx
  CommandLine.cxx
  Companion.cxx
  Completeness.cxx
  Console.cxx
  DenoiseCommand.cxx
  DicomSeries.cxx
  FilterRun.cxx
  Header.cxx
  InputFile.cxx
  Main.cxx
  OutputFile.cxx
  Preview.cxx
  SmoothCommand.cxx
  StagedFile.cxx
)
set_target_properties(boxspline-program PROPERTIES OUTPUT_NAME boxspline)
target_compile_definitions(boxspline-program PRIVATE "BOXSPLINE_VERSION=\"${PROJECT_VERSION}\"")
target_link_libraries(boxspline-program PRIVATE BoxSpline CLI11::CLI11 ${ITK_LIBRARIES})
boxspline_warn(boxspline-program)
