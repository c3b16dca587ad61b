ridgelcs_add_core_test(Ridges TestMeasure.cxx TestRidges.cxx TestSharing.cxx)
