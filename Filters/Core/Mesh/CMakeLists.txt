ridgelcs_add_layer(Mesh
  DEPENDS Base
  SOURCES
    Block.cxx
    BoxTree.cxx
    CartesianGeometry.cxx
    CellBoundary.cxx
    CellMesh.cxx
    CellTopology.cxx
    CellWalk.cxx
    CoordinateSystem.cxx
    GlobeGeometry.cxx
    LatticeMesh.cxx
    LatticeSampling.cxx
    MeridianGeometry.cxx
    MeshCache.cxx
    Shapes.cxx)
target_link_libraries(RidgeLCSMesh PRIVATE RidgeLCSHighway)
# Highway has such a file include itself, once for each instruction set.
set_source_files_properties(CellWalk.cxx LatticeSampling.cxx PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
