#pragma once

#include "Base/Options.h"
#include "Surface/SurfaceMesh.h"
#include "Transport/Carrier.h"
#include "Transport/Lavd.h"
#include "Transport/NodeValues.h"

/// Rotationally coherent vortices, as the outermost nearly convex contours of LAVD around its
/// peaks. A contour is carried through the window before it is believed, since convexity alone lets
/// through some that the flow draws out.
///
/// Haller, Hadjighasem, Farazmand and Huhn, "Defining coherent vortices objectively from the
/// vorticity", J. Fluid Mech. 795 (2016).
namespace ridgelcs
{

namespace attribute
{
/// The vortices, from the largest down. It outlasts a renumbering of the regions.
constexpr AttributeKey<std::int32_t> vortex{ "Vortex", Rule::Label };
} // namespace attribute

/// Fluid turns at half its vorticity.
constexpr float lavdOfARadian = 2;

/// In the coordinates of the grid.
struct Vortices
{
  SurfaceMesh boundaries; ///< Round this rank's peaks: closed curves on a flat grid, or triangles.
  Vertices cores;         ///< Of all ranks.
  bool hadCandidates;     ///< Some peak had contours of the right shape, whatever became of them.
};

/// Throws an Error if the options cannot be used.
void validate(const VortexOptions& options);

/// LAVD at the nodes whose particles stay in the data. Along an axis on which the grid spans a
/// period, it is fitted to that, and wraps. It is collective.
NodeValues sampleLavd(SamplingGrid grid, const Lavd& lavd, Carrier& carrier, Monitor& monitor);

/// Each rank searches round its own peaks. It is collective.
Vortices findVortices(NodeValues& values, const VortexOptions& options, const Lavd& lavd,
  Carrier& carrier, Monitor& monitor);

} // namespace ridgelcs
