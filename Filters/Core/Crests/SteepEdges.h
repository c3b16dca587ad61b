#pragma once

#include "Crests/CrestField.h"

namespace ridgelcs
{

/// A sheet lies within 60 degrees of across one of the axes, so it stretches the edges along that
/// axis by at least this part of its own stretch.
constexpr double steepCosine = 0.5;

/// For each of a cube's twelve edges, those of some traced cubes in which its ends part at least
/// that part as far as any edge's do. The others run along the crest, or beside it.
std::array<Brick::Mask, cubeEdges.size()> steepEdgesOf(const Brick& cubes, const CrestField& field);

} // namespace ridgelcs
