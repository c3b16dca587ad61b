ridgelcs_add_core_test(Ridges CrestTest.cxx MeasureTest.cxx RidgeTest.cxx SharingTest.cxx)
