ridgelcs_add_layer(Analysis
  DEPENDS Transport
  SOURCES
    Assembly.cxx
    Automatic.cxx
    Computation.cxx
    FieldAnalysis.cxx
    FlowAnalysis.cxx
    FrozenFlow.cxx
    Placement.cxx
    RidgeAnalysis.cxx
    ScalarAnalysis.cxx
    SeedAnalysis.cxx
    SurfaceChoice.cxx
    Validation.cxx
    VortexAnalysis.cxx
    Warnings.cxx)
