# Wraps the VTK module as ridgelcs.vtk.vtkRidgeLCSFilters. pip comes here through pyproject.toml.
vtk_module_wrap_python(
  MODULES RidgeLCS::Filters
  PYTHON_PACKAGE ridgelcs.vtk
  MODULE_DESTINATION .
  LIBRARY_DESTINATION "${module_destination}"
  COMPONENT runtime
  BUILD_STATIC OFF
  INSTALL_HEADERS OFF)
