add_subdirectory(Core)

if (RIDGELCS_BUILD STREQUAL "Plugin")
  find_package(MPI QUIET COMPONENTS C)
  find_program(RIDGELCS_PVPYTHON pvpython HINTS "${ParaView_PREFIX_PATH}/bin" REQUIRED)
  find_program(RIDGELCS_PVBATCH pvbatch HINTS "${ParaView_PREFIX_PATH}/bin" REQUIRED)
  find_program(RIDGELCS_XVFB_RUN xvfb-run)

  if (EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/Pipeline/CMakeLists.txt")
    add_subdirectory(Pipeline)
  endif ()
endif ()

if (RIDGELCS_BENCHMARKS AND EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/Benchmarks/CMakeLists.txt")
  add_subdirectory(Benchmarks)
endif ()
