#pragma once

#include "Base/Types.h"

#include <array>
#include <cstdint>

namespace ridgelcs
{

enum class Status : std::uint8_t
{
  Absent,    ///< It never started: its point is outside the data or in a solid.
  Moving,    ///< It is in the data.
  Left,      ///< It left the data, and goes on at `exitRate`, which may be zero.
  Discarded, ///< It left the data, and nothing may be built on it.
  Unplaced,  ///< Only before its first advance, which will look it up in the mesh.
};

/// The cell in which a search starts, on the meshes of an interval's two snapshots.
using CellHints = std::array<std::int32_t, 2>;

/// Plain data, so that it can be copied between ranks as bytes.
struct Particle
{
  Vec3 position = Vec3::Zero(); ///< In the mesh's coordinates, and never wrapped by a period.
  Vec3 exitRate = Vec3::Zero();
  CellHints cells{ -1, -1 };
  std::int32_t step = 0; ///< The next one to take.
  Status status = Status::Absent;
};

} // namespace ridgelcs
