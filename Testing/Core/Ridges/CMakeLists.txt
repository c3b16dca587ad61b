ridgelcs_add_core_test(Ridges MeasureTest.cxx RidgeTest.cxx SharingTest.cxx)
