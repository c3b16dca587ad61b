#pragma once

#include "Base/Attributes.h"
#include "Snapshots/SnapshotPair.h"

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

constexpr int wholeStep = 1 << 16;

/// What advection itself needs to know of a particle.
struct Particle
{
  Vec3 position = Vec3::Zero(); ///< In the mesh's coordinates, and never wrapped by a period.
  Vec3 exitRate = Vec3::Zero();
  CellHints cells{ -1, -1 };
  std::int32_t step = 0; ///< The next one to take.
  /// How far it has come in that step, of `wholeStep`. Only one that is handed to another rank
  /// stops part of the way.
  std::uint16_t progress = 0;
  Status status = Status::Absent;
};

/// Particles, each with a row of whatever an Observer notes on its way.
struct Particles
{
  std::vector<Particle> states;
  Attributes attributes;

  std::size_t size() const { return states.size(); }
  void add(const Particles& from, std::size_t row)
  {
    states.push_back(from.states[row]);
    attributes.appendRow(from.attributes, row);
  }
  void append(const Particles& more)
  {
    appendRows(states, more.states);
    attributes.append(more.attributes);
  }
  void keep(Rows rows)
  {
    states = selectRows(states, rows);
    attributes.keep(rows);
  }
  /// Writes all of `from` to the given rows.
  void assign(Rows rows, const Particles& from)
  {
    assignRows(states, rows, from.states);
    attributes.assign(rows, from.attributes);
  }
};

} // namespace ridgelcs
