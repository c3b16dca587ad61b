set(classes
  vtkAnalyticFlow
  vtkFTLEField
  vtkLCSFlowReader
  vtkLCSFlowSettings
  vtkLCSGridFilter
  vtkLCSGridSettings
  vtkLCSPipeline
  vtkLCSRidgeTracker
  vtkLCSTrackingSettings
  vtkLCSTransportFilter
  vtkLCSWriter
  vtkLagrangianProbe
  vtkMaterialSurface
  vtkNetCDFFlowReader
  vtkPIVReader
  vtkScalarRidges
  vtkVariationalLCS
  vtkVortexBoundaries)

set(pipeline_sources
  Pipeline/ControllerChannel.cxx
  Pipeline/ErrorListener.cxx
  Pipeline/Execution.cxx
  Pipeline/MaterialData.cxx
  Pipeline/Output.cxx
  Pipeline/PipelineSource.cxx
  Pipeline/Seeds.cxx
  Pipeline/Settings.cxx
  Pipeline/Upstream.cxx)

include(Files/Sources.cmake)
include(Input/Sources.cmake)

vtk_module_add_module(RidgeLCS::Filters
  CLASSES ${classes}
  NOWRAP_HEADERS vtkLCSOptionMacros.h
  SOURCES ${pipeline_sources} ${input_sources} ${file_sources})
vtk_module_link(RidgeLCS::Filters PRIVATE RidgeLCSAnalysis RidgeLCSFormats)
vtk_module_compile_options(RidgeLCS::Filters PRIVATE ${ridgelcs_strict_warnings})
vtk_module_set_properties(RidgeLCS::Filters
  CXX_VISIBILITY_PRESET hidden
  VISIBILITY_INLINES_HIDDEN ON)

# What reads and writes files is compiled as one, which spares reading VTK's headers for each.
# So are the filters of transport.
set_source_files_properties(${file_sources} vtkLCSFlowReader.cxx vtkLCSWriter.cxx
  vtkNetCDFFlowReader.cxx vtkPIVReader.cxx PROPERTIES UNITY_GROUP files)
set_source_files_properties(Pipeline/MaterialData.cxx Pipeline/Seeds.cxx vtkLCSGridFilter.cxx
  vtkLCSTransportFilter.cxx vtkLagrangianProbe.cxx vtkMaterialSurface.cxx vtkVariationalLCS.cxx
  vtkVortexBoundaries.cxx PROPERTIES UNITY_GROUP transport)
vtk_module_set_properties(RidgeLCS::Filters
  UNITY_BUILD "${RIDGELCS_UNITY}"
  UNITY_BUILD_MODE GROUP)
