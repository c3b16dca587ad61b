target_sources(RidgeLCSCore PRIVATE
  Advector.cxx
  DenseField.cxx
  Field.cxx
  Metric.cxx
  NodeSet.cxx
  ScalarField.cxx)
