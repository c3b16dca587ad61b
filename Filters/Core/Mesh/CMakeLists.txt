ridgelcs_add_layer(Mesh
  DEPENDS Base
  SOURCES
    Block.cxx
    BoxTree.cxx
    CartesianGeometry.cxx
    CellBoundary.cxx
    CellFrames.cxx
    CellMesh.cxx
    CellTopology.cxx
    CellWalk.cxx
    CoordinateSystem.cxx
    GlobeGeometry.cxx
    LatticeMesh.cxx
    LatticeSampling.cxx
    MeridianGeometry.cxx
    MeshCache.cxx
    Motion.cxx
    Shapes.cxx
    TurningMesh.cxx)
# Highway has such a file include itself, once for each instruction set.
set_source_files_properties(CellFrames.cxx CellWalk.cxx LatticeSampling.cxx
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
