ridgelcs_add_layer(Snapshots
  DEPENDS Prepare
  SOURCES
    Cutter.cxx
    Halo.cxx
    SnapshotPair.cxx
    SnapshotReader.cxx
    SnapshotStore.cxx
    TimeWindow.cxx
    VelocityBuffer.cxx)
