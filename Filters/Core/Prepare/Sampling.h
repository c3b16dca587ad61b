#pragma once

#include "Prepare/MeshPart.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

/// Samples that look random, and are the same in every run.
namespace ridgelcs
{

inline std::uint64_t scramble(std::uint64_t bits)
{
  for (int round = 0; round < 3; ++round)
  {
    bits = (bits ^ (bits >> 31)) * 0x9e3779b97f4a7c15;
  }
  return bits >> 16;
}

/// One index from each run of `stride`.
inline std::vector<std::size_t> sampleOfIndices(std::size_t count, std::size_t stride)
{
  std::vector<std::size_t> sample;
  for (std::size_t run = 0; run < count; run += stride)
  {
    sample.push_back(std::min(run + scramble(run) % stride, count - 1));
  }
  return sample;
}

/// True of one place in `stride`. Unstructured items are chosen by where they are, since their
/// numbers depend on the ranks.
inline bool isSampled(const Vec3& place, std::size_t stride)
{
  const auto key = static_cast<float>(place.dot(Vec3(1, std::sqrt(2.0), std::sqrt(3.0))));
  std::uint32_t bits = 0;
  std::memcpy(&bits, &key, sizeof bits);
  return scramble(bits) % stride == 0;
}

/// The like for a cell. Two corners tell apart the cells that start at one node.
inline bool isSampled(const Block& block, const Cell& cell, std::size_t stride)
{
  return isSampled(block.points[cell.nodes[0]] + 3 * block.points[cell.nodes[2]], stride);
}

/// This rank's own, of some 8,000 in all.
inline std::vector<std::size_t> sampleOfCells(const MeshPart& part)
{
  constexpr std::size_t sampleSize = 8192;
  const std::size_t count = part.wholeCellCount();
  const std::size_t stride = 1 + count / sampleSize;
  std::vector<std::size_t> sample =
    part.ownCellsAmong(sampleOfIndices(part.isStructured() ? count : 0, stride));
  for (std::size_t index = 0; index < part.cells.size(); ++index)
  {
    if (isSampled(part, part.cells[index], stride) && part.ownsCell(index))
    {
      sample.push_back(index);
    }
  }
  return sample;
}

} // namespace ridgelcs
