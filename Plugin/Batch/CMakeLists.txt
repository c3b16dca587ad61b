# The command works alike from the build tree and from any prefix.
set(command "${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_BINDIR}/ridgelcs-batch")
set(script_folder "${CMAKE_INSTALL_DATADIR}/RidgeLCS")
configure_file(ridgelcs-batch.sh.in "${command}" @ONLY)
install(PROGRAMS "${command}" TYPE BIN)

# Beside the plugin, ParaView would take these for plugins too.
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.py)
foreach (script IN LISTS scripts)
  configure_file("${script}" "${PROJECT_BINARY_DIR}/${script_folder}/${script}" COPYONLY)
  install(FILES "${script}" DESTINATION "${script_folder}")
endforeach ()
