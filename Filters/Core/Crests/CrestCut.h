#pragma once

#include "Crests/CrestTest.h"

namespace ridgelcs
{

namespace attribute
{
/// 1 where a vertex is beside a node that is not in the fluid. `cutCrests` needs it, and removes
/// it.
constexpr AttributeKey<std::uint8_t> besideGap{ "BesideGap", Rule::Label };
} // namespace attribute

/// Cuts an oriented mesh of crests, in index space: at the low level; and a sheet also just within
/// the teeth of any rim that lies above that, and off the walls. If the levels differ, it anchors
/// the vertices that reach the high one clear of the walls. It is collective.
void cutCrests(SurfaceMesh& mesh, CrestField& field, const CrestLevels& levels, Monitor& monitor);

} // namespace ridgelcs
