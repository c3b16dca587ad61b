#pragma once

#include "Formats/PIV/Columns.h"

namespace ridgelcs::piv
{

/// One file's vectors on their grid, with x running fastest.
struct VectorGrid
{
  std::array<std::vector<double>, 2> axes;    ///< Rising.
  std::vector<std::array<double, 2>> vectors; ///< Not a number where there is none.
  std::vector<VectorState> states;
  std::size_t absentCount = 0; ///< Of the nodes for which the file has no row.
};

/// The rows may come in any order. Throws an Error unless they lie on a grid.
VectorGrid gridOf(const Table& table, const Columns& columns);

/// A patch of dropouts that is anywhere this wide and high is taken for a body or a shadow.
constexpr int widthOfBody = 5;

/// Gives each other dropout the mean of its neighbours. Returns how many are left.
std::size_t fillDropouts(VectorGrid& grid);

bool seemsMirrored(const VectorGrid& grid);

} // namespace ridgelcs::piv
