add_subdirectory(Core)

# glibc then overwrites memory as it is freed, so that a dangling pointer shows.
set(overwrite_freed_memory MALLOC_PERTURB_=165 GLIBC_TUNABLES=glibc.malloc.tcache_count=0)

if (NOT RIDGELCS_BUILD STREQUAL "Engine")
  add_subdirectory(Module)
endif ()

if (RIDGELCS_BUILD STREQUAL "Plugin")
  find_package(MPI QUIET COMPONENTS C)
  find_program(RIDGELCS_PVPYTHON pvpython HINTS "${ParaView_PREFIX_PATH}/bin" REQUIRED)
  find_program(RIDGELCS_PVBATCH pvbatch HINTS "${ParaView_PREFIX_PATH}/bin" REQUIRED)
  find_program(RIDGELCS_XVFB_RUN xvfb-run)
  set(python_test_environment OMP_WAIT_POLICY=passive PYTHONDONTWRITEBYTECODE=1
    "MPIEXEC=${MPIEXEC_EXECUTABLE}" ${overwrite_freed_memory})

  # Runs a unittest module of the calling folder in pvpython, with the plugin loaded.
  function (ridgelcs_add_python_test name module)
    cmake_parse_arguments(PARSE_ARGV 2 test "DISPLAY" "" "ENVIRONMENT")
    set(launcher)
    if (test_DISPLAY AND RIDGELCS_XVFB_RUN)
      # Each has a range of displays to itself, as xvfb-run's search for a free one is a race.
      get_property(earlier GLOBAL PROPERTY ridgelcs_display_tests)
      set_property(GLOBAL APPEND PROPERTY ridgelcs_display_tests "${name}")
      list(LENGTH earlier count)
      math(EXPR display "200 + 10 * ${count}")
      # A server that resets when its last client leaves turns the next away, and VTK then aborts.
      set(launcher "${RIDGELCS_XVFB_RUN}" -n "${display}" -a -s "-screen 0 1400x1000x24 -noreset")
    endif ()
    add_test(
      NAME "${name}"
      COMMAND ${launcher} "${RIDGELCS_PVPYTHON}" --disable-registry
              "${PROJECT_SOURCE_DIR}/Testing/Pipeline/run.py" "$<TARGET_FILE:RidgeLCS>" "${module}")
    set_property(TEST "${name}" PROPERTY ENVIRONMENT
      "PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}:${PROJECT_SOURCE_DIR}/Testing/Plugin"
      "RIDGELCS_BUILD_FOLDER=${PROJECT_BINARY_DIR}"
      ${python_test_environment}
      ${test_ENVIRONMENT})
    get_filename_component(label "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
    set_property(TEST "${name}" PROPERTY LABELS "${label}")
  endfunction ()

  add_subdirectory(Pipeline)
  add_subdirectory(Plugin)
  if (PARAVIEW_USE_QT)
    add_subdirectory(GUI)
  endif ()
endif ()

if (RIDGELCS_BENCHMARKS)
  add_subdirectory(Benchmarks)
endif ()
