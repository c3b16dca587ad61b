ridgelcs_add_layer(Crests
  DEPENDS Extraction
  SOURCES
    Bisection.cxx
    Consensus.cxx
    CrestCells.cxx
    CrestField.cxx
    CrestMesh.cxx
    CrestPoint.cxx
    CrestTest.cxx
    Crests.cxx
    Leads.cxx
    LinePeaks.cxx
    NodeDifferences.cxx
    PathTracer.cxx
    Sightings.cxx
    StretchSample.cxx
    StretchSlope.cxx)
