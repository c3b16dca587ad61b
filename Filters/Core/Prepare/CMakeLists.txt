target_sources(RidgeLCSCore PRIVATE
  Folds.cxx
  Geographic.cxx
  Join.cxx
  Meridian.cxx
  MissingData.cxx
  Periods.cxx
  Planar.cxx
  PointValues.cxx
  Prepare.cxx
  Statistics.cxx
  Tiling.cxx
  Units.cxx)
