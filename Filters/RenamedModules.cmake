# Debian renames ParaView's Python modules from X.so to X.cpython-*.so, but its CMake files still name
# X.so, and refuse to load. Nothing here links to those modules. CMake makes no such check of a target
# that has a framework folder, so each is given one.
file(GLOB _ridgelcs_modules
  "/usr/lib/python3/dist-packages/paraview/*/vtk*.cpython-*.so"
  "/usr/lib/python3/dist-packages/vtkmodules/vtk*.cpython-*.so")
foreach (_ridgelcs_module IN LISTS _ridgelcs_modules)
  get_filename_component(_ridgelcs_name "${_ridgelcs_module}" NAME_WE)
  foreach (_ridgelcs_package IN ITEMS ParaView VTK)
    set("_cmake_import_check_xcframework_for_${_ridgelcs_package}::${_ridgelcs_name}Python" /)
  endforeach ()
endforeach ()
