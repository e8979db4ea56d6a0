target_sources(boxspline-sources INTERFACE DicomSeries.cxx DicomWriter.cxx)
