ridgelcs_add_layer(Parallel
  DEPENDS Base
  SOURCES
    Communicator.cxx)
