#pragma once

#include "Base/Options.h"
#include "Extraction/Field.h"

#include <vector>

namespace ridgelcs
{

/// The paper's seed lines: `count` x `count` along each axis, or `count` if the grid is flat. They
/// are staggered, so that no two share a plane of the grid until they must.
NodeSet staggeredLines(const SamplingGrid& grid, int count);

/// An endless supply of lines along each axis, of which each falls in a gap between the others.
class LineSequence
{
public:
  explicit LineSequence(const SamplingGrid& grid);

  /// As many lines again as there have been, the sample's own included.
  NodeSet doubled();
  /// How many nodes that will be, at most.
  std::size_t nextSize() const;

private:
  SamplingGrid grid_;
  std::size_t count_;
};

/// The values from which a threshold is chosen. They depend on the grid and the data alone,
/// and every rank has them all.
class FieldSample
{
public:
  /// Throws an Error if none of its nodes has a value.
  FieldSample(Field& field, Monitor& monitor);

  /// Its lines, in groups of which each has as many as all before it.
  const std::vector<NodeSet>& rounds() const { return rounds_; }
  /// The fraction of its nodes that have a value.
  double fractionInData() const { return fractionInData_; }
  /// The lines that it has not used.
  const LineSequence& furtherLines() const { return lines_; }
  double least() const { return values_.front(); }
  double largest() const { return values_.back(); }
  double threshold(const TrackingOptions& options) const;
  /// Whether the threshold is an automatic one that no lower quantile would lower.
  bool isAtFloor(const TrackingOptions& options) const;

private:
  double quantile(double fraction) const;
  double automaticFloor() const;

  std::vector<NodeSet> rounds_;
  double fractionInData_ = 0;
  double leastResolved_;
  LineSequence lines_;
  std::vector<float> values_; ///< Ascending.
};

} // namespace ridgelcs
