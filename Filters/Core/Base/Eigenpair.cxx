#include "Base/Eigenpair.h"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <limits>

namespace ridgelcs
{

Eigenpair largestEigenpair(const Mat3& symmetric)
{
  const double scale =
    std::max(symmetric.cwiseAbs().maxCoeff(), std::numeric_limits<double>::min());
  Mat3 m = symmetric * (1 / scale);
  using One = SymmetricMatrices<1>::Entries;
  const double value = SymmetricMatrices<1>{ One(m(0, 0)), One(m(1, 1)), One(m(2, 2)), One(m(0, 1)),
    One(m(0, 2)), One(m(1, 2)) }
                         .largestEigenvalues()[0];

  // Less the eigenvalue, every column is at right angles to the eigenvector.
  m.diagonal().array() -= value;
  Mat3 across;
  across << m.col(1).cross(m.col(2)), m.col(2).cross(m.col(0)), m.col(0).cross(m.col(1));
  Eigen::Index longest = 0;
  constexpr double leastGap = 1e-5;
  if (across.diagonal().maxCoeff(&longest) > leastGap)
  {
    return { scale * value, across.col(longest).normalized() };
  }
  Eigen::SelfAdjointEigenSolver<Mat3> solver;
  solver.computeDirect(symmetric);
  return { solver.eigenvalues()[2], solver.eigenvectors().col(2) };
}

} // namespace ridgelcs
