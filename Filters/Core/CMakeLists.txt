# The engine: plain C++17, with no VTK header.
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy 1.0 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

# Most of the time to compile a file goes on Eigen's templates, which the files of a layer share.
option(RIDGELCS_UNITY "Compile each layer's files together. Turn it off for quick rebuilds." ON)

# Vectors whose length is not known when compiling cannot be members of a struct. Processors that
# have them get NEON, or plain doubles. SSSE3 without SSE4 is too rare to be worth compiling for.
add_library(RidgeLCSHighway INTERFACE)
target_link_libraries(RidgeLCSHighway INTERFACE hwy::hwy)
target_compile_definitions(RidgeLCSHighway INTERFACE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

# Makes the calling folder the target RidgeLCS<name>. Its headers are included as "<name>/File.h",
# which compiles only in the targets that depend on it.
function (ridgelcs_add_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "DEPENDS;SOURCES")
  set(target "RidgeLCS${name}")
  add_library("${target}" STATIC ${layer_SOURCES})
  set_target_properties("${target}" PROPERTIES
    CXX_VISIBILITY_PRESET hidden
    POSITION_INDEPENDENT_CODE ON
    UNITY_BUILD "${RIDGELCS_UNITY}"
    UNITY_BUILD_BATCH_SIZE 20)

  set(include_folder "${CMAKE_CURRENT_BINARY_DIR}/include")
  file(MAKE_DIRECTORY "${include_folder}")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${include_folder}/${name}" SYMBOLIC)
  target_include_directories("${target}" PUBLIC "${include_folder}")
  list(TRANSFORM layer_DEPENDS PREPEND RidgeLCS)
  target_link_libraries("${target}" PUBLIC ${layer_DEPENDS})

  target_compile_options("${target}" PRIVATE -Wall -Wextra -Wshadow -fno-math-errno
    # GCC sees uninitialised values in every std::optional that holds an Eigen type.
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>"
    # In a unity build it takes every source for a header.
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>")
endfunction ()

foreach (layer IN ITEMS Base Formats Parallel Mesh SparseGrid Surface Prepare Snapshots Advection
    Measures Extraction Crests Transport Analysis)
  add_subdirectory("${layer}")
endforeach ()
