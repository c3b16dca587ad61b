# The VTK module through its C++ interface. These run against any version of VTK.
find_package(GTest REQUIRED)

add_executable(TestModule TestFilters.cxx)
target_link_libraries(TestModule PRIVATE RidgeLCS::Filters VTK::CommonDataModel GTest::gtest_main)
target_compile_options(TestModule PRIVATE -Wall -Wextra)
add_test(NAME Module.Filters COMMAND TestModule)

add_executable(TrackGyre "${PROJECT_SOURCE_DIR}/docs/examples/vtk-program/TrackGyre.cxx")
target_link_libraries(TrackGyre PRIVATE RidgeLCS::Filters)
add_test(NAME Module.Example COMMAND TrackGyre)

add_custom_target(ModuleTests DEPENDS TestModule TrackGyre)
set_tests_properties(Module.Filters Module.Example PROPERTIES
  LABELS Module
  ENVIRONMENT "${overwrite_freed_memory}")
