#pragma once

#include "Base/Types.h"

/// The largest eigenvalue of a symmetric 3 x 3 matrix. Eigen's closed form calls three functions of
/// trigonometry, and cannot take several matrices side by side, so it costs five times as much.
namespace ridgelcs
{

/// `Count` matrices, entry by entry. Their entries must be such that a cube cannot overflow.
template <int Count>
struct SymmetricMatrices
{
  using Entries = Eigen::Array<double, Count, 1>;

  Entries xx;
  Entries yy;
  Entries zz;
  Entries xy;
  Entries xz;
  Entries yz;

  Entries largestEigenvalues() const
  {
    // Less its mean and divided by its spread, a matrix has eigenvalues with x^3 - 3x = its
    // determinant, which is between -2 and 2.
    const Entries mean = (xx + yy + zz) * (1.0 / 3);
    const Entries a = xx - mean;
    const Entries b = yy - mean;
    const Entries c = zz - mean;
    const Entries variance =
      (a * a + b * b + c * c + 2 * (xy * xy + xz * xz + yz * yz)) * (1.0 / 6);
    const Entries spread = variance.sqrt();
    const Entries determinant =
      (a * (b * c - yz * yz) - xy * (xy * c - yz * xz) + xz * (xy * yz - b * xz)) /
      (variance * spread).max(1e-200);

    // With w^2 = 2 + determinant, the largest is 1 + w h, where h^2 (3 + w h) = 1. That root is
    // never double, so two steps of Newton's take a parabola through three of them to 13 digits.
    const Entries w = (2 + determinant).max(0.0).sqrt();
    Entries h = 0.57735 + w * (0.00659 * w - 0.05185);
    for (int step = 0; step < 2; ++step)
    {
      h -= (h * h * (3 + w * h) - 1) / (3 * h * (2 + w * h));
    }
    return mean + spread * (1 + w * h);
  }
};

struct Eigenpair
{
  double value;
  Vec3 vector; ///< Of unit length and either sign.
};

Eigenpair largestEigenpair(const Mat3& symmetric);

} // namespace ridgelcs
