ridgelcs_add_core_test(Ridges
  CrestTest.cxx
  CurveSharingTest.cxx
  MeasureTest.cxx
  RidgeTest.cxx
  SharingTest.cxx
  SignedSetsTest.cxx)
