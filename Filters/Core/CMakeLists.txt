# The engine: plain C++17, with no VTK header.
# Asked for 3.4, Eigen 5 would not answer.
find_package(Eigen3 REQUIRED NO_MODULE)
if (Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "RidgeLCS needs Eigen 3.4 or later, and found ${Eigen3_VERSION}.")
endif ()
find_package(hwy 1.0 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

# Most of the time to compile a file goes on Eigen's templates, which the files of a layer share.
option(RIDGELCS_UNITY "Compile each layer's files together. Turn it off for quick rebuilds." ON)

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
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${include_folder}/${name}"
    RESULT fault SYMBOLIC)
  if (fault)
    # Windows lets few users make links. The layer then sees all the others.
    set(include_folder "${CMAKE_CURRENT_SOURCE_DIR}/..")
  endif ()
  target_include_directories("${target}" PUBLIC "${include_folder}")
  list(TRANSFORM layer_DEPENDS PREPEND RidgeLCS)
  target_link_libraries("${target}" PUBLIC ${layer_DEPENDS})

  target_compile_options("${target}" PRIVATE ${ridgelcs_strict_warnings}
    "$<${takes_gcc_flags}:-fno-math-errno>"
    # In a unity build GCC takes every source for a header.
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>")
endfunction ()

foreach (layer IN ITEMS Base Formats Parallel Mesh SparseGrid Surface Prepare Snapshots Advection
    Measures Extraction Crests Transport Analysis)
  add_subdirectory("${layer}")
endforeach ()
