target_sources(RidgeLCSCore PRIVATE
  MeshDecomposition.cxx
  SnapshotPair.cxx
  SnapshotReader.cxx
  SnapshotStore.cxx
  TimeWindow.cxx
  VelocityBuffer.cxx)
