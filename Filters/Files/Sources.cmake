set(file_sources
  Files/CurveFile.cxx
  Files/FieldFile.cxx
  Files/FieldNotes.cxx
  Files/Frames.cxx
  Files/NetCDFLibrary.cxx
  Files/Provenance.cxx)
