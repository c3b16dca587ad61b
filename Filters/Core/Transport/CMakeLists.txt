ridgelcs_add_layer(Transport
  DEPENDS Crests
  SOURCES
    Carrier.cxx
    Contours.cxx
    EdgeFlips.cxx
    Filamentation.cxx
    InputSpace.cxx
    Itinerary.cxx
    Lavd.cxx
    LevelSurface.cxx
    MaterialSurface.cxx
    NodeValues.cxx
    Probe.cxx
    RidgeFlux.cxx
    ShrinkLines.cxx
    Vortices.cxx)
