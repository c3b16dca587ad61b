# The VTK module through its C++ interface. These run against any version of VTK.
find_package(GTest REQUIRED)

add_executable(TestModule TestFilters.cxx)
target_link_libraries(TestModule PRIVATE RidgeLCS::Filters VTK::CommonDataModel GTest::gtest_main)
target_compile_options(TestModule PRIVATE ${ridgelcs_warnings})
add_test(NAME Module.Filters COMMAND TestModule)

add_executable(TrackGyre "${PROJECT_SOURCE_DIR}/docs/examples/vtk-program/TrackGyre.cxx")
target_link_libraries(TrackGyre PRIVATE RidgeLCS::Filters)
add_test(NAME Module.Example COMMAND TrackGyre)

add_custom_target(ModuleTests DEPENDS TestModule TrackGyre)
set_tests_properties(Module.Filters Module.Example PROPERTIES
  LABELS Module
  ENVIRONMENT "${overwrite_freed_memory}")

find_package(MPI QUIET COMPONENTS C)
if (TARGET VTK::ParallelMPI AND MPIEXEC_EXECUTABLE)
  add_executable(TestControllers TestControllers.cxx)
  target_link_libraries(TestControllers
    PRIVATE RidgeLCS::Filters VTK::CommonDataModel VTK::ParallelMPI GTest::gtest)
  target_compile_options(TestControllers PRIVATE ${ridgelcs_warnings})
  add_dependencies(ModuleTests TestControllers)
  add_test(NAME Module.Controllers
    COMMAND "${MPIEXEC_EXECUTABLE}" -n 3 "$<TARGET_FILE:TestControllers>")
  set_property(TEST Module.Controllers PROPERTY ENVIRONMENT ${overwrite_freed_memory}
    OMP_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)
  set_tests_properties(Module.Controllers PROPERTIES LABELS Module TIMEOUT 240)
endif ()
