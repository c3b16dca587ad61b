# Black-box tests of the built plugin. To run one of them:
#   pvpython Testing/Pipeline/run.py PLUGIN test_time.OutsideTimeRange.test_hold_freezes_the_end
foreach (topic IN ITEMS time space meshes cells missing walls geometry surfaces crests measures neighbours
    sessions resources robustness ranks netcdf piv probe material flux vortices variational
    transport)
  add_test(
    NAME "Pipeline.${topic}"
    COMMAND "${RIDGELCS_PVPYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/run.py"
            "$<TARGET_FILE:RidgeLCS>" "test_${topic}")
  set_tests_properties("Pipeline.${topic}" PROPERTIES
    LABELS Pipeline
    TIMEOUT 600
    ENVIRONMENT "${python_test_environment}")
endforeach ()
set_tests_properties(Pipeline.ranks PROPERTIES PROCESSORS 2)
