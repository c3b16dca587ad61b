target_sources(RidgeLCSCore PRIVATE
  Block.cxx
  BoxTree.cxx
  CellBoundary.cxx
  CellMesh.cxx
  CellTopology.cxx
  CellWalk.cxx
  Chart.cxx
  Interval.cxx
  LatticeMesh.cxx
  MeshCache.cxx
  TimeWindow.cxx
  VelocityBuffer.cxx)
