target_sources(RidgeLCSCore PRIVATE
  Parallel.cxx
  SamplingGrid.cxx)
