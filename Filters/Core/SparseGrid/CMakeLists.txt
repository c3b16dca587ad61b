target_sources(RidgeLCSCore PRIVATE
  GridDecomposition.cxx
  NodeSet.cxx
  NodeTable.cxx)
