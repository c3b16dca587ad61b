set(proxies
  FlowSettings GridSettings TrackerGridSettings TrackingSettings ScalarTrackingSettings
  TransportGridSettings FlowFilterBase TransportFilterBase GridFilterBase
  AnalyticFlow FTLEField LCSRidgeTracker ScalarRidges
  LagrangianProbe MaterialSurface VariationalLCS VortexBoundaries
  NetCDFFlowReader PIVReader NetCDFFieldWriter GeoJSONCurveWriter)
list(TRANSFORM proxies REPLACE ".+" "${PROJECT_SOURCE_DIR}/ServerManagerXML/\\0.xml")

# A cluster's ParaView often has no Qt, and needs no panel.
set(panel_arguments)
if (PARAVIEW_USE_QT)
  paraview_plugin_add_property_widget(
    KIND GROUP_WIDGET
    TYPE LCSSamplingBox
    CLASS_NAME pqLCSSamplingBoxWidget
    INTERFACES box_interfaces
    SOURCES box_sources)
  paraview_plugin_add_property_widget(
    KIND WIDGET_DECORATOR
    TYPE LCSAutomatic
    CLASS_NAME pqLCSAutomaticDecorator
    INTERFACES automatic_interfaces
    SOURCES automatic_sources)
  paraview_plugin_add_auto_start(
    CLASS_NAME pqLCSProgressBehavior
    INTERFACES progress_interfaces
    SOURCES progress_sources)
  set(panel_arguments
    SOURCES
      pqLCSAutomaticDecorator.cxx pqLCSAutomaticDecorator.h ${automatic_sources}
      pqLCSProgressBehavior.cxx pqLCSProgressBehavior.h ${progress_sources}
      pqLCSSamplingBoxWidget.cxx pqLCSSamplingBoxWidget.h ${box_sources}
      pqLCSStoppedFilter.cxx pqLCSStoppedFilter.h
    UI_INTERFACES ${automatic_interfaces} ${box_interfaces} ${progress_interfaces}
    UI_RESOURCES Icons/RidgeLCS.qrc)
endif ()

paraview_add_plugin(RidgeLCS
  VERSION "${PROJECT_VERSION}"
  REQUIRED_ON_CLIENT
  REQUIRED_ON_SERVER
  MODULES RidgeLCS::Filters RidgeLCS::Executive
  MODULE_FILES "${CMAKE_CURRENT_SOURCE_DIR}/Executive/vtk.module"
  MODULE_ARGS PACKAGE RidgeLCSExecutive INSTALL_HEADERS OFF
  SERVER_MANAGER_XML ${proxies}
  SOURCES DirectionPreset.cxx DisplayDefaults.cxx
  EXTRA_INCLUDES DirectionPreset.h DisplayDefaults.h
  INITIALIZERS ridgelcs::offerDirectionPreset ridgelcs::offerDisplayDefaults
  ${panel_arguments})
target_link_libraries(RidgeLCS PRIVATE ParaView::RemotingViews)
if (PARAVIEW_USE_QT)
  target_link_libraries(RidgeLCS PRIVATE ParaView::pqApplicationComponents)
endif ()

# ParaView loads whatever is in the folder "plugins" beside its own programs, so installing to its
# prefix needs no further step.
set(link "${CMAKE_CURRENT_BINARY_DIR}/link/RidgeLCS")
file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/link")
file(CREATE_LINK "../../${CMAKE_INSTALL_LIBDIR}/RidgeLCS" "${link}" SYMBOLIC)
install(FILES "${link}" DESTINATION "${CMAKE_INSTALL_BINDIR}/plugins")

add_subdirectory(Batch)
