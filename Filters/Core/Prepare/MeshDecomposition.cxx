#include "Prepare/MeshDecomposition.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs
{

MeshDecomposition::MeshDecomposition(const MeshPart& part, const Vec3& allowed)
  : cuts_(part.communicator().size())
{
  const std::size_t count = part.cellCount();
  const double fraction = (4096.0 + 256 * size()) / static_cast<double>(part.wholeCellCount());
  const std::size_t wanted = std::ceil(std::min(fraction, 1.0) * static_cast<double>(count));
  std::vector<Vec3> centres;
  for (std::size_t taken = 0; taken < wanted; ++taken)
  {
    // The golden ratio keeps the sample off the rows of a structured grid.
    const double place = std::fmod(0.6180339887498949 * static_cast<double>(taken), 1.0);
    const std::size_t cell = wanted == count ? taken : static_cast<std::size_t>(place * count);
    if (part.ownsCell(cell))
    {
      centres.push_back(part.centre(part.cell(cell)));
    }
  }
  centres = part.communicator().concatenate(std::move(centres));
  split(0, size(), centres.data(), centres.data() + centres.size(), allowed);
}

void MeshDecomposition::split(int first, int last, Vec3* begin, Vec3* end, const Vec3& allowed)
{
  if (last - first < 2 || begin == end)
  {
    return;
  }
  Box box;
  std::for_each(begin, end, [&](const Vec3& centre) { box.extend(centre); });
  const int middle = (first + last) / 2;
  Cut& cut = cuts_[middle];
  (box.sizes().cwiseProduct(allowed) + allowed * std::numeric_limits<double>::min())
    .maxCoeff(&cut.axis);
  Vec3* median = begin + (end - begin) * (middle - first) / (last - first);
  std::nth_element(
    begin, median, end, [&](const Vec3& a, const Vec3& b) { return a[cut.axis] < b[cut.axis]; });
  cut.position = (*median)[cut.axis];
  split(first, middle, begin, median, allowed);
  split(middle, last, median, end, allowed);
}

int MeshDecomposition::ownerOf(const Vec3& position) const
{
  int first = 0;
  for (int last = size(); last - first > 1;)
  {
    const int middle = (first + last) / 2;
    (position[cuts_[middle].axis] < cuts_[middle].position ? last : first) = middle;
  }
  return first;
}

Box MeshDecomposition::boxOf(int rank) const
{
  const Vec3 far = Vec3::Constant(std::numeric_limits<double>::infinity());
  Box box(-far, far);
  for (int first = 0, last = size(); last - first > 1;)
  {
    const int middle = (first + last) / 2;
    const auto& [axis, position] = cuts_[middle];
    (rank < middle ? box.max() : box.min())[axis] = position;
    (rank < middle ? last : first) = middle;
  }
  return box;
}

void MeshDecomposition::collect(const Box& box, std::vector<int>& ranks) const
{
  collect(0, size(), box, ranks);
}

void MeshDecomposition::collect(int first, int last, const Box& box, std::vector<int>& ranks) const
{
  if (last - first < 2)
  {
    ranks.push_back(first);
    return;
  }
  const int middle = (first + last) / 2;
  const auto& [axis, position] = cuts_[middle];
  if (box.min()[axis] <= position)
  {
    collect(first, middle, box, ranks);
  }
  if (box.max()[axis] >= position)
  {
    collect(middle, last, box, ranks);
  }
}

} // namespace ridgelcs
