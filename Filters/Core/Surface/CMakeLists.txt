ridgelcs_add_layer(Surface
  DEPENDS Parallel
  SOURCES
    Clipping.cxx
    Components.cxx
    Fairing.cxx
    Fans.cxx
    Orientation.cxx
    Pieces.cxx
    Pinholes.cxx
    Polylines.cxx
    Regions.cxx
    Revolve.cxx
    SurfaceMesh.cxx
    Transform.cxx
    Vertices.cxx)
