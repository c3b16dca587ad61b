#include "Crests/SteepEdges.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

/// How far the ends of the edges of a brick's cubes part. Cubes share edges, so it remembers them.
class EdgeImages
{
public:
  EdgeImages(const CrestField& field, const Brick& cubes)
    : field_(field)
    , edges_(edgesOfACube(unitReach(field.grid())))
    , places_(field.paths().places(), cubes, unitReach(field.grid()))
  {
    lengths_.fill(unknown);
  }

  /// Negative for an edge that the cube lacks, or that has an end out of the fluid.
  std::array<float, cubeEdges.size()> of(int slot)
  {
    const Node strides(3, 3 * row, 3 * row * row);
    const int cube = Brick::offsetOf(slot).dot(strides);
    std::array<float, cubeEdges.size()> lengths{};
    HWY_UNROLL(12)
    for (std::size_t edge = 0; edge < cubeEdges.size(); ++edge)
    {
      const auto& [axis, from, to, faces] = cubeEdges[edge];
      float& length = lengths_[cube + cornerOffset(from).dot(strides) + axis];
      if (length == unknown)
      {
        length = (edges_ >> edge & 1) != 0 ? between(places_(slot, from), places_(slot, to)) : -1;
      }
      lengths[edge] = length;
    }
    return lengths;
  }

private:
  using Place = PackedNodeMap<Path>::Place;
  static constexpr int row = Brick::side + 1;
  static constexpr float unknown = -2;

  float between(Place first, Place second) const
  {
    const Path& a = field_.paths().at(first);
    const Path& b = field_.paths().at(second);
    return a.end.isValid() && b.end.isValid() ? toFiniteFloat(field_.tracer().separation(a, b))
                                              : -1;
  }

  const CrestField& field_;
  unsigned edges_;
  Corners<NodeMap<Place>> places_;
  std::array<float, std::size_t{ 3 } * row * row * row> lengths_{};
};

} // namespace

std::array<Brick::Mask, cubeEdges.size()> steepEdgesOf(const Brick& cubes, const CrestField& field)
{
  // Shear between levels would hide the stretch within them.
  const float part = field.tracer().hasLevels() ? 0 : steepCosine;
  std::array<Brick::Mask, cubeEdges.size()> masks{};
  EdgeImages images(field, cubes);
  cubes.forEachSlot(
    [&](int slot)
    {
      const std::array<float, cubeEdges.size()> lengths = images.of(slot);
      const float least = std::max(0.0F, part * *std::max_element(lengths.begin(), lengths.end()));
      for (std::size_t edge = 0; edge < cubeEdges.size(); ++edge)
      {
        masks[edge] |= lengths[edge] >= least ? Brick::bit(slot) : 0;
      }
    });
  return masks;
}

} // namespace ridgelcs
