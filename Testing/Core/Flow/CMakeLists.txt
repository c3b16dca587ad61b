ridgelcs_add_core_test(Flow
  AdvectionTest.cxx
  LocationTest.cxx
  MeshTest.cxx
  RanksTest.cxx
  SnapshotTest.cxx)
