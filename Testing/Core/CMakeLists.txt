find_package(GTest REQUIRED)

# Each folder is one program, so that a part of the engine can be built and tested alone.
function (ridgelcs_add_core_test name)
  add_executable("Test${name}" ${ARGN})
  target_include_directories("Test${name}" PRIVATE "${PROJECT_SOURCE_DIR}/Testing/Core")
  target_link_libraries("Test${name}" PRIVATE RidgeLCSAnalysis GTest::gtest_main)
  target_compile_options("Test${name}" PRIVATE ${ridgelcs_warnings})
  set_target_properties("Test${name}" PROPERTIES UNITY_BUILD "${RIDGELCS_UNITY}")
  add_test(NAME "Core.${name}" COMMAND "Test${name}")
  set_tests_properties("Core.${name}" PROPERTIES LABELS Core)
endfunction ()

add_subdirectory(Flow)
add_subdirectory(Formats)
add_subdirectory(Parallel)
add_subdirectory(Ridges)
add_subdirectory(Transport)
