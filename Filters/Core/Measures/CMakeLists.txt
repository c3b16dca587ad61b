target_sources(RidgeLCSCore PRIVATE
  DeformationGradient.cxx)
