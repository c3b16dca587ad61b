#include "Analysis/Assembly.h"

#include "Surface/Extrude.h"
#include "Surface/Revolve.h"
#include "Surface/Transform.h"

#include <limits>

namespace ridgelcs
{

void revolveAndSpread(
  SurfaceMesh& surface, const Placement& placement, int symmetryAxis, Monitor& monitor)
{
  if (placement.revolves)
  {
    const bool hadCurves = surface.hasCellsAnywhere();
    revolve(surface, symmetryAxis, placement.output.grid, monitor);
    if (hadCurves && !surface.hasCellsAnywhere())
    {
      monitor.warn("What was found in the half-plane does not pass through the Sampling Bounds.");
    }
  }
  spreadEvenly(surface);
}

RidgeResult assemble(SurfaceMesh surface, const Placement& placement, const Piece& piece)
{
  const PlacedGrid& placed = placement.output;
  if (piece.count > 1 && piece.count != surface.partCount())
  {
    takePiece(surface, piece);
  }
  surface.detach();

  const Box bounds = placed.grid.bounds();
  Vec3 farthest = farthestFromOrigin(bounds);
  if (placed.axes != Mat3::Identity())
  {
    farthest.setConstant(farthest.norm());
    rotate(surface, placed.axes);
  }
  RidgeResult result;
  // Vertices lie between nodes, so a float must resolve a small part of a cell.
  const Vec3 floatStep = std::numeric_limits<float>::epsilon() * farthest;
  result.needsDoubles = (floatStep.array() > 2e-3 * placed.grid.spacing.array()).any() ||
                        farthest.maxCoeff() > 1e30 || placed.grid.spacing.minCoeff() < 1e-30;
  if (surface.corners == 2)
  {
    result.polylines = polylinesOf(surface);
  }
  if (const std::optional<int> axis = placement.slabAxis)
  {
    extrude(surface, *axis, bounds.min()[*axis], bounds.max()[*axis]);
  }
  result.surface = std::move(surface);
  return result;
}

} // namespace ridgelcs
