target_sources(RidgeLCSCore PRIVATE
  Eigenpair.cxx
  Pages.cxx
  Parallel.cxx
  SamplingGrid.cxx)
