target_sources(RidgeLCSCore PRIVATE
  Communicator.cxx)
