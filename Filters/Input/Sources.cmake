set(input_sources
  Input/ArrayComponents.cxx
  Input/Arrays.cxx
  Input/Cells.cxx
  Input/Flatten.cxx)
