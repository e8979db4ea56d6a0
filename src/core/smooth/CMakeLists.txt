target_sources(BoxSpline PRIVATE
  Derivatives.cxx
  GaussianSettings.cxx
  Labels.cxx
  Smoothing.cxx
)
