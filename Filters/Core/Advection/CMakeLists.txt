target_sources(RidgeLCSCore PRIVATE
  Advector.cxx
  BoundaryStep.cxx
  DistributedFlowMap.cxx
  GeneralKernel.cxx
  LatticeKernel.cxx
  LatticeLanes.cxx
  Schedule.cxx)
