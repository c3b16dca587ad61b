target_sources(RidgeLCSCore PRIVATE
  Derivatives.cxx
  Fairing.cxx
  GridRidges.cxx
  Mesh.cxx
  Revolve.cxx
  Seeding.cxx
  SmoothRidges.cxx
  Tracker.cxx)
