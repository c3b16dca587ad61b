target_sources(RidgeLCSCore PRIVATE
  Block.cxx
  BoxTree.cxx
  CellBoundary.cxx
  CellMesh.cxx
  CellTopology.cxx
  CellWalk.cxx
  CoordinateSystem.cxx
  LatticeMesh.cxx
  MeshCache.cxx)
