target_sources(RidgeLCSCore PRIVATE
  DenseField.cxx
  Field.cxx
  FlowField.cxx
  Metric.cxx
  NodeAdvector.cxx
  NodeSet.cxx
  NodeTable.cxx
  ScalarField.cxx
  Territory.cxx)
