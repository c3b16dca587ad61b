#pragma once

#include "Formats/PIV/Table.h"

#include <array>
#include <optional>

namespace ridgelcs::piv
{

enum class VectorState : char
{
  Measured,
  Dropout,
  Masked
};

/// What a table's columns mean, by its header.
struct Columns
{
  std::array<std::size_t, 4> xyuv{ 0, 1, 2, 3 };
  std::array<std::string, 4> units; ///< Empty where the header gives none.
  /// Columns of flags.
  /// @{
  std::optional<std::size_t> goodIfPositive;
  std::optional<std::size_t> goodIfZero;
  std::optional<std::size_t> maskedIfZero;
  std::optional<std::size_t> maskedUnlessZero;
  /// @}
  bool zerosAreDropouts = false;
  bool areNamed = false;                  ///< Otherwise the first four are taken.
  std::optional<double> statedRows;       ///< If the header counts them.
  std::optional<double> secondsPerPulses; ///< Between the two images of a pair.

  VectorState stateOf(const Table& table, std::size_t row) const;
};

Columns columnsOf(const Table& table);

} // namespace ridgelcs::piv
