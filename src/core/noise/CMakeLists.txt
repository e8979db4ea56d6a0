target_sources(BoxSpline PRIVATE
  Background.cxx
  LevelFit.cxx
  LowerEnvelope.cxx
  Noise.cxx
  PatchGrid.cxx
  Sampling.cxx
  ScatteredPatches.cxx
  SeriesNoise.cxx
  SpectrumGrid.cxx
  WhiteNoise.cxx
)
