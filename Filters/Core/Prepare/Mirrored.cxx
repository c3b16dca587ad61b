#include "Prepare/Mirrored.h"

#include "Base/MirrorTest.h"

namespace ridgelcs
{

void warnOfMirroredFlow(const Block& block, std::vector<std::string>& warnings)
{
  if (!block.isStructured() || block.size.z() != 1)
  {
    return;
  }
  constexpr int samplesPerAxis = 32;
  const Index3 stride = block.size / samplesPerAxis + Index3::Ones();
  MirrorTest test;
  for (int j = 1; j + 1 < block.size.y(); j += stride.y())
  {
    for (int i = 1; i + 1 < block.size.x(); i += stride.x())
    {
      Eigen::Matrix2d steps;
      Eigen::Matrix2d changes;
      for (int index = 0; index < 2; ++index)
      {
        const std::size_t after = flatIndex(Index3(i, j, 0) + Index3::Unit(index), block.size);
        const std::size_t before = flatIndex(Index3(i, j, 0) - Index3::Unit(index), block.size);
        steps.col(index) = (block.point(after) - block.point(before)).head<2>();
        changes.col(index) = (block.values[after] - block.values[before]).head<2>().cast<double>();
      }
      const Eigen::Matrix2d gradient = changes * steps.inverse();
      test.add(gradient(0, 0), gradient(1, 1));
    }
  }
  if (test.flippingRemovesDivergence())
  {
    warnings.emplace_back(
      "Flipping the sign of v would remove most of this flow's divergence. If it is PIV with v "
      "left "
      "in the image's axes, its vortices show as false saddles: negate v with Calculator, or open "
      "the files with PIV Reader and turn on Flip V.");
  }
}

} // namespace ridgelcs
