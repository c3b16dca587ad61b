target_sources(RidgeLCSCore PRIVATE
  Partition.cxx
  SharedFlowMap.cxx
  Team.cxx)
