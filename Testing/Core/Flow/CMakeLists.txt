ridgelcs_add_core_test(Flow
  AdvectionTest.cxx
  DataTest.cxx
  LocationTest.cxx
  MeshTest.cxx
  ObserverTest.cxx
  RanksTest.cxx
  SnapshotTest.cxx)
