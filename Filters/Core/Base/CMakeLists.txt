ridgelcs_add_layer(Base
  SOURCES
    Attributes.cxx
    Eigenpair.cxx
    MemoryWatch.cxx
    Pages.cxx
    SamplingGrid.cxx
    Spillable.cxx
    System.cxx
    Threads.cxx
    Units.cxx
    Words.cxx)
target_link_libraries(RidgeLCSBase PUBLIC Eigen3::Eigen OpenMP::OpenMP_CXX)
