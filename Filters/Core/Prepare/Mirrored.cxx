#include "Prepare/Mirrored.h"

#include "Base/MirrorTest.h"

namespace ridgelcs
{

void warnOfMirroredFlow(const MeshPart& part, std::vector<std::string>& warnings)
{
  if (!part.isStructured() || part.size.z() != 1)
  {
    return;
  }
  constexpr int samplesPerAxis = 32;
  const Index3 size = part.wholeSize();
  const Index3 stride = size / samplesPerAxis + Index3::Ones();
  std::vector<Eigen::Vector2d> stretchings;
  for (int j = 1; j + 1 < size.y(); j += stride.y())
  {
    for (int i = 1; i + 1 < size.x() && part.owns({ i, j, 0 }); i += stride.x())
    {
      const Index3 at = Index3(i, j, 0) - part.first;
      Eigen::Matrix2d steps;
      Eigen::Matrix2d changes;
      for (int index = 0; index < 2; ++index)
      {
        const std::size_t after = flatIndex(at + Index3::Unit(index), part.size);
        const std::size_t before = flatIndex(at - Index3::Unit(index), part.size);
        steps.col(index) = (part.point(after) - part.point(before)).head<2>();
        changes.col(index) = (part.values[after] - part.values[before]).head<2>().cast<double>();
      }
      stretchings.emplace_back((changes * steps.inverse()).diagonal());
    }
  }
  MirrorTest test;
  for (const Eigen::Vector2d& each : part.communicator().concatenate(std::move(stretchings)))
  {
    test.add(each.x(), each.y());
  }
  if (test.flippingRemovesDivergence())
  {
    warnings.emplace_back(
      "Flipping the sign of v would remove most of this flow's divergence. If it is PIV with v "
      "left in the image's axes, its vortices show as false saddles: negate v with Calculator, or "
      "open the files with PIV Reader and turn on Flip V.");
  }
}

} // namespace ridgelcs
