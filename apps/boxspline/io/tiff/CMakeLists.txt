target_link_libraries(boxspline-sources INTERFACE TIFF::TIFF)
target_sources(boxspline-sources INTERFACE TiffPages.cxx TiffReader.cxx TiffWriter.cxx)
