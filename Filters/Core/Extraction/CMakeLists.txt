target_sources(RidgeLCSCore PRIVATE
  CubeTable.cxx
  DenseField.cxx
  Derivatives.cxx
  Field.cxx
  FlowField.cxx
  GridRidges.cxx
  NodeAdvector.cxx
  ScalarField.cxx
  Seeding.cxx
  SlopeCube.cxx
  SmoothRidges.cxx
  Tracker.cxx)
