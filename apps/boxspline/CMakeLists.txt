# Every module, so that each format that this ITK has is registered.
find_package(ITK REQUIRED)
find_package(TIFF REQUIRED)
include(${ITK_USE_FILE})
include_directories(SYSTEM ${ITK_INCLUDE_DIRS})

add_executable(boxspline-program
  Main.cxx
  commands/AuxiliaryImage.cxx
  commands/CommandLine.cxx
  commands/DenoiseCommand.cxx
  commands/DetectCommand.cxx
  commands/FilterRun.cxx
  commands/ChannelAverager.cxx
  commands/SmoothCommand.cxx
  console/Console.cxx
  io/ChildProcess.cxx
  io/TruncationCheck.cxx
  io/Formats.cxx
  io/Header.cxx
  io/InputFile.cxx
  io/OutputFile.cxx
  io/StagedFile.cxx
  io/dicom/DicomSeries.cxx
  io/dicom/DicomWriter.cxx
  io/meta/MetaParts.cxx
  io/nifti/Nifti.cxx
  io/tiff/TiffPages.cxx
  io/tiff/TiffReader.cxx
  io/tiff/TiffWriter.cxx
  preview/Canvas.cxx
  preview/Preview.cxx
)
target_include_directories(boxspline-program PRIVATE .)
set_target_properties(boxspline-program PROPERTIES OUTPUT_NAME boxspline)
target_compile_definitions(boxspline-program PRIVATE "BOXSPLINE_VERSION=\"${PROJECT_VERSION}\"")
target_link_libraries(boxspline-program PRIVATE BoxSpline CLI11::CLI11 TIFF::TIFF ${ITK_LIBRARIES})
boxspline_warn(boxspline-program)
