set(classes
  vtkAnalyticFlow
  vtkFTLEField
  vtkLCSFlowSettings
  vtkLCSGridSettings
  vtkLCSPipeline
  vtkLCSRidgeTracker
  vtkLCSTrackingSettings
  vtkScalarRidges)

set(pipeline_sources
  Pipeline/ControllerChannel.cxx
  Pipeline/ErrorListener.cxx
  Pipeline/Execution.cxx
  Pipeline/Output.cxx
  Pipeline/PipelineSource.cxx
  Pipeline/Settings.cxx
  Pipeline/Upstream.cxx)

include(Input/Sources.cmake)

vtk_module_add_module(RidgeLCS::Filters
  CLASSES ${classes}
  NOWRAP_HEADERS vtkLCSOptionMacros.h
  SOURCES ${pipeline_sources} ${input_sources})
vtk_module_link(RidgeLCS::Filters PRIVATE RidgeLCSAnalysis)
vtk_module_compile_options(RidgeLCS::Filters PRIVATE -Wall -Wextra -Wshadow)
vtk_module_set_properties(RidgeLCS::Filters
  CXX_VISIBILITY_PRESET hidden
  VISIBILITY_INLINES_HIDDEN ON)
