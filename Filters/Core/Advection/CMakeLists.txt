ridgelcs_add_layer(Advection
  DEPENDS Snapshots
  SOURCES
    Advector.cxx
    BatchStepper.cxx
    BoundaryStep.cxx
    DistributedFlowMap.cxx
    FlowMap.cxx
    GeneralKernel.cxx
    IntegrationPlan.cxx
    LatticeKernel.cxx
    LatticeLanes.cxx
    LocalSteps.cxx
    Schedule.cxx
    StepLookup.cxx)
# Highway has such a file include itself, once for each instruction set.
set_source_files_properties(GeneralKernel.cxx LatticeLanes.cxx StepLookup.cxx
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
