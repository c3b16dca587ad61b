# Builds the VTK module, against ParaView's VTK or a plain one, and exports it as a CMake package.
# The library lies beside the plugin or its Python wrapper, so that their folder can be copied whole.
set(module_destination "${CMAKE_INSTALL_LIBDIR}/RidgeLCS")
if (RIDGELCS_BUILD STREQUAL "Python")
  set(module_destination ridgelcs/vtk)
endif ()
set(package_destination "${CMAKE_INSTALL_LIBDIR}/cmake/RidgeLCS")

vtk_module_scan(
  MODULE_FILES "${CMAKE_CURRENT_LIST_DIR}/vtk.module"
  REQUEST_MODULES RidgeLCS::Filters
  PROVIDES_MODULES modules
  HIDE_MODULES_FROM_CACHE ON
  ENABLE_TESTS OFF)
vtk_module_build(
  MODULES ${modules}
  PACKAGE RidgeLCS
  INSTALL_EXPORT RidgeLCS
  HEADERS_DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/RidgeLCS"
  HIERARCHY_DESTINATION "${package_destination}/hierarchy"
  LIBRARY_DESTINATION "${module_destination}"
  RUNTIME_DESTINATION "${module_destination}"
  CMAKE_DESTINATION "${package_destination}")

include(CMakePackageConfigHelpers)
set(package_files "${PROJECT_BINARY_DIR}/${package_destination}/RidgeLCSConfig")
configure_file("${CMAKE_CURRENT_LIST_DIR}/RidgeLCSConfig.cmake.in" "${package_files}.cmake" @ONLY)
write_basic_package_version_file("${package_files}Version.cmake" COMPATIBILITY SameMajorVersion)
file(COPY "${CMAKE_CURRENT_LIST_DIR}/RenamedModules.cmake"
  DESTINATION "${PROJECT_BINARY_DIR}/${package_destination}")
install(
  FILES "${package_files}.cmake" "${package_files}Version.cmake"
    "${CMAKE_CURRENT_LIST_DIR}/RenamedModules.cmake"
  DESTINATION "${package_destination}"
  COMPONENT development)
