#pragma once

#include "Base/Options.h"
#include "Base/SamplingGrid.h"
#include "Surface/SurfaceMesh.h"
#include "Transport/Carrier.h"

/// Hyperbolic LCS as shrink lines: curves along the direction that stretches least, through the
/// strongest peaks of stretch. The direction is that of the flow map at each vertex itself, since
/// beside a ridge it turns faster than any grid can follow.
///
/// Haller, "A variational theory of hyperbolic Lagrangian coherent structures", Physica D 240
/// (2011). Farazmand and Haller, "Computing Lagrangian coherent structures from their variational
/// theory", Chaos 22 (2012).
namespace ridgelcs
{

/// Throws an Error if the options cannot be used.
void validate(const ShrinkLineOptions& options);

/// On a flat grid and in its coordinates, from the strongest down. It is collective, and each line
/// is on one rank. `quick` looks for the peaks, and `precise` follows the lines, whose stretch may
/// be more than floats can tell.
SurfaceMesh findShrinkLines(const SamplingGrid& grid, const ShrinkLineOptions& options,
  Carrier& quick, Carrier& precise, Monitor& monitor);

} // namespace ridgelcs
