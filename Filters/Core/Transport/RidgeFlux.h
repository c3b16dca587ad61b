#pragma once

#include "Crests/PathTracer.h"
#include "Surface/Vertices.h"
#include "Transport/Carrier.h"

namespace ridgelcs
{

/// The part of a window by which its start is moved on, to see how the ridges move.
constexpr double fluxDelay = 0.01;

/// Two windows that differ by that delay, and the flow from the start of one to that of the other.
struct ShiftedWindows
{
  PathTracer& early;
  PathTracer& late;
  Carrier& between;
  int sign; ///< -1 for backward.
};

/// Adds `Flux`, the speed at which fluid crosses a ridge along its normal, and `FluxIsKnown`.
///
/// The crest at each vertex is found again, carried with the fluid over the delay, and compared
/// with the crest of the later window. Both are found by one rule, so its bias cancels. This
/// measures what Shadden, Lekien and Marsden estimate in "Definition and properties of Lagrangian
/// coherent structures from finite-time Lyapunov exponents in two-dimensional aperiodic flows",
/// Physica D 212 (2005).
///
/// The vertices are in the coordinates of the tracers' grid. It is collective.
void addFlux(Vertices& ridge, const ShiftedWindows& windows, Monitor& monitor);

} // namespace ridgelcs
