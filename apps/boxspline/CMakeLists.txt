# Every module, so that each format that this ITK has is registered.
find_package(ITK REQUIRED)
find_package(TIFF REQUIRED)
include(${ITK_USE_FILE})
include_directories(SYSTEM ${ITK_INCLUDE_DIRS})

add_executable(boxspline-program
  Canvas.cxx
  CommandLine.cxx
  Companion.cxx
  Completeness.cxx
  Console.cxx
  DenoiseCommand.cxx
  DetectCommand.cxx
  DicomSeries.cxx
  DicomWriter.cxx
  FilterRun.cxx
  Formats.cxx
  Grey.cxx
  Header.cxx
  InputFile.cxx
  Main.cxx
  MetaParts.cxx
  Nifti.cxx
  OutputFile.cxx
  Preview.cxx
  SmoothCommand.cxx
  StagedFile.cxx
  TiffPages.cxx
  TiffReader.cxx
  TiffWriter.cxx
  Trial.cxx
)
set_target_properties(boxspline-program PROPERTIES OUTPUT_NAME boxspline)
target_compile_definitions(boxspline-program PRIVATE "BOXSPLINE_VERSION=\"${PROJECT_VERSION}\"")
target_link_libraries(boxspline-program PRIVATE BoxSpline CLI11::CLI11 TIFF::TIFF ${ITK_LIBRARIES})
boxspline_warn(boxspline-program)
