ridgelcs_add_layer(Prepare
  DEPENDS Mesh
  SOURCES
    Folds.cxx
    Geographic.cxx
    InputGeometry.cxx
    Join.cxx
    Meridian.cxx
    Mirrored.cxx
    MissingData.cxx
    Periods.cxx
    Planar.cxx
    PointValues.cxx
    Prepare.cxx
    Statistics.cxx
    Tiling.cxx
    Vorticity.cxx)
