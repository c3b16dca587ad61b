set(proxies
  FlowSettings GridSettings TrackingSettings FlowFilterBase
  AnalyticFlow FTLEField LCSRidgeTracker ScalarRidges)
list(TRANSFORM proxies REPLACE ".+" "${PROJECT_SOURCE_DIR}/ServerManagerXML/\\0.xml")

paraview_add_plugin(RidgeLCS
  VERSION "${PROJECT_VERSION}"
  REQUIRED_ON_CLIENT
  REQUIRED_ON_SERVER
  MODULES RidgeLCS::Filters
  SERVER_MANAGER_XML ${proxies})
