#pragma once

#include "Input/Faces.h"

#include <map>

namespace ridgelcs
{

/// A triangle or a bilinear quadrilateral of a polyhedron's surface.
struct Patch
{
  std::array<std::int32_t, 4> nodes;
  int size;
};

/// Splits polyhedra of any shape, whichever way their faces turn. How a face is split depends on
/// the face alone, so the parts fit the cells around them, which VTK's triangulation does not.
class PolyhedronSplitter
{
public:
  explicit PolyhedronSplitter(Block& block)
    : block_(block)
  {
  }

  void split(const Nodes& nodes, const Faces& faces, Parts& parts);

private:
  void addPatches(const Nodes& face);
  std::int32_t middleOf(const Nodes& face);
  bool isOrdinary(const Nodes& nodes, const Faces& faces) const;
  void splitConcave(const Nodes& nodes, const Faces& faces, Parts& parts);
  void joinPatchesTo(std::int32_t apex, Parts& parts) const;

  Block& block_;
  std::map<Nodes, std::int32_t> faceMiddles_;
  std::vector<Patch> patches_;      ///< Of the cell in hand.
  std::vector<std::size_t> starts_; ///< Of each face's patches, and then their end.
};

} // namespace ridgelcs
