# A Debian package, made by running cpack in the build folder.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME ridgelcs)
set(CPACK_PACKAGE_CONTACT RidgeLCS CACHE STRING "The maintainer that the package names")
set(CPACK_PACKAGE_DESCRIPTION
  "A ParaView plugin, a VTK module and the command ridgelcs-batch. They find the
surfaces that repel and attract fluid in a time series of velocity.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# A plugin loads only into the release of ParaView that it was built for.
math(EXPR next_minor "${ParaView_VERSION_MINOR} + 1")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "paraview (>= ${ParaView_VERSION}), \
paraview (<< ${ParaView_VERSION_MAJOR}.${next_minor}), python3-paraview")

include(CPack)
