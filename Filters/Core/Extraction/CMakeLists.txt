ridgelcs_add_layer(Extraction
  DEPENDS Measures SparseGrid Surface
  SOURCES
    CubeTable.cxx
    DenseField.cxx
    Derivatives.cxx
    Field.cxx
    FlowField.cxx
    GridMesh.cxx
    GridRidges.cxx
    NodeAdvector.cxx
    RidgeAttributes.cxx
    ScalarField.cxx
    Seeding.cxx
    SlopeCube.cxx
    SmoothRidges.cxx
    Tracker.cxx)
