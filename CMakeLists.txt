cmake_minimum_required(VERSION 3.18)
# ParaView's own package files need C.
project(RidgeLCS VERSION 1.1.0 LANGUAGES C CXX
  DESCRIPTION "Lagrangian coherent structures by ridge tracking, for ParaView")

set(RIDGELCS_BUILD Plugin CACHE STRING
  "What to build: the ParaView Plugin, the Python package, the VTK Module, or the Engine alone")
set_property(CACHE RIDGELCS_BUILD PROPERTY STRINGS Plugin Python Module Engine)
if (NOT RIDGELCS_BUILD MATCHES "^(Plugin|Python|Module|Engine)$")
  message(FATAL_ERROR "RIDGELCS_BUILD is '${RIDGELCS_BUILD}'. Use Plugin, Python, Module or Engine.")
endif ()
option(BUILD_TESTING "Build the tests" ON)
option(RIDGELCS_BENCHMARKS "Build the benchmarks" OFF)
option(RIDGELCS_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if (NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif ()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(takes_gcc_flags "$<NOT:$<BOOL:${MSVC}>>")
set(ridgelcs_warnings "$<${takes_gcc_flags}:-Wall$<SEMICOLON>-Wextra>"
  # GCC sees uninitialised values in every std::optional that holds an Eigen type.
  "$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>"
  # Base/Members.h counts a struct's members by trying ever more initialisers.
  "$<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-missing-field-initializers>")
set(ridgelcs_strict_warnings "${ridgelcs_warnings}" "$<${takes_gcc_flags}:-Wshadow>")
if (MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # On Windows, GCC does not align the stack for the wide vectors that it puts there.
  add_compile_options(-Wa,-muse-unaligned-vector-move)
endif ()

if (RIDGELCS_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif ()

add_subdirectory(Filters/Core)

if (NOT RIDGELCS_BUILD STREQUAL "Engine")
  # One layout for the build tree and for every prefix: the plugin is lib/RidgeLCS/RidgeLCS.so.
  set(CMAKE_INSTALL_LIBDIR lib)
  include(GNUInstallDirs)
  set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
  set(CMAKE_INSTALL_RPATH "$ORIGIN")
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
  set(BUILD_SHARED_LIBS ON)

  include(Filters/RenamedModules.cmake)
  if (RIDGELCS_BUILD STREQUAL "Plugin")
    find_package(ParaView 5.11 REQUIRED)
  else ()
    set(vtk_components CommonDataModel CommonExecutionModel FiltersCore FiltersGeometry
      ParallelCore ParallelDIY netcdf)
    if (RIDGELCS_BUILD STREQUAL "Python")
      list(APPEND vtk_components Python WrappingPythonCore)
    endif ()
    find_package(VTK 9.2 REQUIRED COMPONENTS ${vtk_components})
  endif ()
  include(Filters/BuildModule.cmake)
endif ()

if (RIDGELCS_BUILD STREQUAL "Python")
  include(Filters/Python/Wrap.cmake)
endif ()

if (RIDGELCS_BUILD STREQUAL "Plugin")
  paraview_plugin_scan(
    PLUGIN_FILES "${CMAKE_CURRENT_SOURCE_DIR}/Plugin/paraview.plugin"
    PROVIDES_PLUGINS plugins
    ENABLE_BY_DEFAULT ON
    HIDE_PLUGINS_FROM_CACHE ON)
  paraview_plugin_build(
    PLUGINS ${plugins}
    LIBRARY_SUBDIRECTORY "")
  include(Plugin/Packaging.cmake)
endif ()

if (BUILD_TESTING)
  enable_testing()
  add_subdirectory(Testing)
endif ()
