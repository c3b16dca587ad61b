ridgelcs_add_layer(Formats
  DEPENDS Base
  SOURCES
    Calendar.cxx
    GeoJson.cxx
    Paths.cxx
    PIV/Columns.cxx
    PIV/Series.cxx
    PIV/Table.cxx
    PIV/VectorGrid.cxx
    NetCDF/Catalog.cxx
    NetCDF/Components.cxx
    NetCDF/Coordinates.cxx
    NetCDF/Flow.cxx
    NetCDF/Header.cxx
    NetCDF/Levels.cxx
    NetCDF/Masks.cxx
    NetCDF/Sampler.cxx
    NetCDF/Sheet.cxx
    NetCDF/Stack.cxx
    NetCDF/Stagger.cxx
    NetCDF/StockReader.cxx
    NetCDF/StructuredGrid.cxx
    NetCDF/StructuredPatch.cxx
    NetCDF/Timeline.cxx
    NetCDF/TriangleGrid.cxx
    NetCDF/TrianglePatch.cxx
    NetCDF/VerticalFormulas.cxx)
# Its time goes on reading files, and not on arithmetic.
target_compile_options(RidgeLCSFormats PRIVATE "$<$<AND:${takes_gcc_flags},$<CONFIG:Release>>:-O2>")
set_target_properties(RidgeLCSFormats PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
