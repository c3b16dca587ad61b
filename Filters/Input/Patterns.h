#pragma once

#include "Input/Parts.h"

namespace ridgelcs
{

/// How to split all the higher-order cells of one type and order. The parts lie on the even lattice
/// of that order, so two cells split the face between them alike.
struct Pattern
{
  /// Numbers past the cell's own nodes stand for the rows of `blends`.
  Parts parts;
  /// For each place in the lattice at which the cell has no node, the weights of all its nodes.
  std::vector<std::vector<double>> blends;
};

bool isHigherOrder(int type);
bool isBezier(int type);

/// `degrees` are those that the data gives, or else zero. Throws if they, the type and the number
/// of nodes do not agree.
Pattern patternOf(int type, int nodeCount, const Index3& degrees);

} // namespace ridgelcs
