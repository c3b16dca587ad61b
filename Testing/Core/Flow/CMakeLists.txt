ridgelcs_add_core_test(Flow
  AdvectionTest.cxx
  MeshTest.cxx
  RanksTest.cxx
  SnapshotTest.cxx)
