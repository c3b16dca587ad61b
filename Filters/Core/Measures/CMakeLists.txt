# Each file in Kinds is a measure, and is listed nowhere else.
file(GLOB kinds CONFIGURE_DEPENDS Kinds/*.cxx)
set(names ${kinds})
list(TRANSFORM names REPLACE ".*/(.*)\\.cxx$" "\\1")
list(JOIN names "(); MeasureKind " declarations)
list(JOIN names "(), measures::" calls)
configure_file(Kinds.cxx.in Kinds.cxx @ONLY)

ridgelcs_add_layer(Measures
  DEPENDS Advection
  SOURCES
    DeformationGradient.cxx
    Measure.cxx
    Sample.cxx
    ${kinds}
    "${CMAKE_CURRENT_BINARY_DIR}/Kinds.cxx")
