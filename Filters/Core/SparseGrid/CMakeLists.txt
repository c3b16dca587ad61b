ridgelcs_add_layer(SparseGrid
  DEPENDS Parallel
  SOURCES
    GridDecomposition.cxx
    NodeSet.cxx
    NodeTable.cxx)
