ridgelcs_add_core_test(Transport AnalysisTest.cxx SharedSearchTest.cxx ShapeTest.cxx VorticityTest.cxx)
