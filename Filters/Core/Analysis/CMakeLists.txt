ridgelcs_add_layer(Analysis
  DEPENDS Crests
  SOURCES
    Assembly.cxx
    Automatic.cxx
    FlowAnalysis.cxx
    Placement.cxx
    ScalarAnalysis.cxx
    SurfaceChoice.cxx
    Validation.cxx)
