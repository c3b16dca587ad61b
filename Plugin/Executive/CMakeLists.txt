# A module of its own, so that programs which use the filters need no ParaView.
vtk_module_add_module(RidgeLCS::Executive CLASSES vtkPVLCSPipeline)
