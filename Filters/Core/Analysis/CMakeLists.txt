target_sources(RidgeLCSCore PRIVATE
  AutomaticTime.cxx
  FlowAnalysis.cxx
  Gathering.cxx
  Memory.cxx
  Placement.cxx
  ScalarAnalysis.cxx
  Validation.cxx)
