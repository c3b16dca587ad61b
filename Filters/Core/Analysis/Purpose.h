#pragma once

namespace ridgelcs
{

/// What particles are advected for. Each has an automatic window and resolution of its own.
enum class Purpose
{
  Nodes, ///< A measure at the nodes of the grid.
  Crests,
  Seeds, ///< Places that the user names. There is no grid.
  Vortices,
  ShrinkLines
};

} // namespace ridgelcs
