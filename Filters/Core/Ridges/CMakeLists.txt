target_sources(RidgeLCSCore PRIVATE
  Derivatives.cxx
  Fairing.cxx
  GridRidges.cxx
  Revolve.cxx
  RidgeMesh.cxx
  Seeding.cxx
  SmoothRidges.cxx
  Tracker.cxx)
