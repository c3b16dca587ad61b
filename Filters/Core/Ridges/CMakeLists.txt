target_sources(RidgeLCSCore PRIVATE
  Clipping.cxx
  Components.cxx
  CubeTable.cxx
  Derivatives.cxx
  Fairing.cxx
  Fans.cxx
  Finishing.cxx
  Ghosts.cxx
  GridRidges.cxx
  Orientation.cxx
  Pinholes.cxx
  Revolve.cxx
  RidgeMesh.cxx
  Seeding.cxx
  SlopeCube.cxx
  SmoothRidges.cxx
  Tracker.cxx)
