# It needs none of the engine's numerics, and so builds in seconds for longer fuzzing.
add_executable(TestFormats FormatsTest.cxx)
target_link_libraries(TestFormats PRIVATE RidgeLCSFormats GTest::gtest_main)
target_compile_options(TestFormats PRIVATE ${ridgelcs_warnings} "$<${takes_gcc_flags}:-O0>")
add_test(NAME Core.Formats COMMAND TestFormats)
set_tests_properties(Core.Formats PROPERTIES LABELS Core)
