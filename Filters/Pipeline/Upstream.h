#pragma once

#include <vtkType.h>

#include <optional>
#include <vector>

class vtkAlgorithm;

/// Questions about all that feeds a filter. None of them changes anything there.
namespace ridgelcs
{

/// Every algorithm upstream of one of its inputs, once. The other questions are about the first.
std::vector<vtkAlgorithm*> upstreamOf(vtkAlgorithm& filter, int input = 0);

/// Grows with any change upstream, but with few readers' change of time.
vtkMTimeType upstreamMTime(vtkAlgorithm& filter, int input = 0);

/// When anything upstream last executed; 0 if nothing has.
vtkMTimeType lastExecutionUpstream(vtkAlgorithm& filter);

/// The time at which Force Time, or a source with a range of no length, holds the input.
std::optional<double> frozenTime(vtkAlgorithm& filter);

/// If a source was asked for one of the times that it lists, and stamped its data with another
/// of them, that other time.
std::optional<double> substitutedTime(vtkAlgorithm& filter);

/// If rounding on the way to a source has made it miss a step, 1 where that step is later than the
/// time that it was asked for, and -1 where it is earlier. Otherwise 0.
int sideOfMissedStep(vtkAlgorithm& filter);

} // namespace ridgelcs
