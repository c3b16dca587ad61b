ridgelcs_add_core_test(Transport AnalysisTest.cxx ShapeTest.cxx VorticityTest.cxx)
