find_package(benchmark REQUIRED)
add_executable(BenchmarkKernels Kernels.cxx)
target_include_directories(BenchmarkKernels PRIVATE "${PROJECT_SOURCE_DIR}/Testing/Core")
target_link_libraries(BenchmarkKernels PRIVATE RidgeLCSAnalysis benchmark::benchmark_main)

# Viskores' own package file wants its rendering and I/O dependencies, which a flow filter does not.
set(RIDGELCS_VISKORES "" CACHE PATH "The prefix of the Viskores to compare with")
if (RIDGELCS_VISKORES)
  add_executable(BenchmarkViskores Viskores.cxx)
  target_include_directories(BenchmarkViskores SYSTEM PRIVATE
    "${RIDGELCS_VISKORES}/include/viskores-1.2"
    "${RIDGELCS_VISKORES}/include/viskores-1.2/viskores/thirdparty/diy/viskoresdiy/include"
    "${RIDGELCS_VISKORES}/include/viskores-1.2/viskores/thirdparty/lcl/viskoreslcl")
  target_link_directories(BenchmarkViskores PRIVATE "${RIDGELCS_VISKORES}/lib")
  target_link_libraries(BenchmarkViskores PRIVATE
    viskores_filter_flow viskores_filter_core viskores_cont viskoresdiympi_nompi)
endif ()

find_package(MPI QUIET COMPONENTS C)
if (MPI_C_FOUND)
  add_library(BenchmarkCountCalls MODULE CountCalls.cxx)
  target_compile_definitions(BenchmarkCountCalls PRIVATE MPICH_SKIP_MPICXX OMPI_SKIP_MPICXX)
  target_link_libraries(BenchmarkCountCalls PRIVATE MPI::MPI_C)
endif ()
