target_sources(RidgeLCSCore PRIVATE
  DenseField.cxx
  Field.cxx
  Metric.cxx
  NodeAdvector.cxx
  NodeSet.cxx
  ScalarField.cxx)
