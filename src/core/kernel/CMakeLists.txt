target_sources(BoxSpline PRIVATE
  Covariance.cxx
  CovarianceRows.cxx
  Ellipses.cxx
  KernelField.cxx
  Kernels.cxx
  MapReader.cxx
  PlaneKernel.cxx
  RadiallyUniform.cxx
  SampledVariance.cxx
)
