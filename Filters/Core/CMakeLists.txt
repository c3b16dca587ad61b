# The engine: plain C++17, with no VTK header.
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy 1.0 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

add_library(RidgeLCSCore STATIC)
set_target_properties(RidgeLCSCore PROPERTIES
  CXX_VISIBILITY_PRESET hidden
  POSITION_INDEPENDENT_CODE ON)
target_include_directories(RidgeLCSCore PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(RidgeLCSCore PUBLIC Eigen3::Eigen OpenMP::OpenMP_CXX hwy::hwy)
target_compile_options(RidgeLCSCore PRIVATE -Wall -Wextra -Wshadow -fno-math-errno)

# Vectors are passed only between functions that are inlined, so their ABI does not matter.
target_compile_options(RidgeLCSCore PUBLIC -Wno-psabi)
# GCC sees uninitialised values in every std::optional that holds an Eigen type.
target_compile_options(RidgeLCSCore PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>")

# It shortens this slow build. The usual one goes without, as clang-tidy cannot read GCC's.
if (RIDGELCS_SANITIZE)
  target_precompile_headers(RidgeLCSCore PUBLIC Base/Types.h)
endif ()

foreach (part IN ITEMS Base Parallel Mesh SparseGrid Surface Prepare Snapshots Advection Measures
    Extraction Analysis)
  add_subdirectory("${part}")
endforeach ()
