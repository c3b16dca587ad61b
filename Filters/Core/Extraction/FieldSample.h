#pragma once

#include "Base/Options.h"
#include "Extraction/Field.h"
#include "Extraction/Seeding.h"

#include <vector>

namespace ridgelcs
{

/// The values from which a threshold is chosen. They depend on the grid and the data alone,
/// and every rank has them all.
class FieldSample
{
public:
  /// Throws an Error if none of its nodes has a value. A threshold that is given outright needs no
  /// quantile, so the sample then has only every fourth node of half the lines.
  FieldSample(Field& field, ThresholdMode mode, Monitor& monitor);

  const FirstLines& lines() const { return lines_; }
  double least() const { return values_.front(); }
  double largest() const { return values_.back(); }
  double threshold(const TrackingOptions& options) const;
  /// Whether the threshold is an automatic one that no lower quantile would lower.
  bool isAtFloor(const TrackingOptions& options) const;

private:
  double quantile(double fraction) const;
  double automaticFloor() const;

  double leastResolved_;
  FirstLines lines_;
  std::vector<float> values_; ///< Ascending.
};

} // namespace ridgelcs
