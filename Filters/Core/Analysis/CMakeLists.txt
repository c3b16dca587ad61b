ridgelcs_add_layer(Analysis
  DEPENDS Extraction
  SOURCES
    Assembly.cxx
    AutomaticTime.cxx
    FlowAnalysis.cxx
    Placement.cxx
    ScalarAnalysis.cxx
    Validation.cxx)
