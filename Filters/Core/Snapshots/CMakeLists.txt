ridgelcs_add_layer(Snapshots
  DEPENDS Prepare Parallel
  SOURCES
    MeshDecomposition.cxx
    SnapshotPair.cxx
    SnapshotReader.cxx
    SnapshotStore.cxx
    TimeWindow.cxx
    VelocityBuffer.cxx)
