ridgelcs_add_layer(Advection
  DEPENDS Snapshots
  SOURCES
    Advector.cxx
    BatchStepper.cxx
    BoundaryStep.cxx
    DistributedFlowMap.cxx
    GeneralKernel.cxx
    IntegrationPlan.cxx
    LatticeKernel.cxx
    LatticeLanes.cxx
    Schedule.cxx)
target_link_libraries(RidgeLCSAdvection PRIVATE RidgeLCSHighway)
