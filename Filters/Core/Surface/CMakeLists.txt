target_sources(RidgeLCSCore PRIVATE
  Clipping.cxx
  Components.cxx
  Fairing.cxx
  Fans.cxx
  Finishing.cxx
  Ghosts.cxx
  Orientation.cxx
  Pinholes.cxx
  Revolve.cxx
  SurfaceMesh.cxx)
