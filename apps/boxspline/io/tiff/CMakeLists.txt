include(${PROJECT_SOURCE_DIR}/cmake/Pugixml.cmake)
target_link_libraries(boxspline-sources INTERFACE TIFF::TIFF pugixml::pugixml)
target_sources(boxspline-sources INTERFACE
  ImageJ.cxx
  OmeFiles.cxx
  OmeReading.cxx
  OmeWriting.cxx
  OmeXml.cxx
  Shaped.cxx
  TiffDataSet.cxx
  TiffDecoder.cxx
  TiffDirectories.cxx
  TiffPages.cxx
  TiffPlan.cxx
  TiffReader.cxx
  TiffWriter.cxx
  Vendors.cxx
)
