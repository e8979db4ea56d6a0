target_sources(BoxSpline PRIVATE
  AxisFilter.cxx
  Differentiator.cxx
  Downsampler.cxx
  Eigenvalues.cxx
  Quantities.cxx
  RowSums.cxx
  SeparableGaussian.cxx
)
