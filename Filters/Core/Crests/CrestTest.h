#pragma once

#include "Crests/CrestField.h"
#include "Extraction/RidgeTest.h"

namespace ridgelcs
{

/// As logarithms of the stretch. A crest is followed for as long as it stays above `low`, if it
/// reaches `high` somewhere.
struct CrestLevels
{
  double low;
  double high;
};

/// Marks the cubes that a crest of the flow map's stretch crosses. These are the C-ridges that
/// Smooth seeks too, but found with particles of their own, so a crest may be any thinner than a
/// cell.
std::unique_ptr<RidgeTest> makeCrestTest(CrestField& field, const CrestLevels& levels);

/// The logarithm of the greatest stretch on the thin crests that some lines meet, or -infinity.
double highestCrestOn(const AxisSets& lines, CrestField& field, Monitor& monitor);

} // namespace ridgelcs
