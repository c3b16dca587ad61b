target_sources(RidgeLCSCore PRIVATE
  Eigenpair.cxx
  Pages.cxx
  SamplingGrid.cxx
  Threads.cxx)
