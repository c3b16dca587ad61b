set(input_sources
  Input/Arrays.cxx
  Input/Cells.cxx
  Input/Flatten.cxx)
