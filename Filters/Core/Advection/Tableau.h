#pragma once

#include <array>

/// The classical Runge-Kutta method.
namespace ridgelcs::rk4
{

constexpr int stages = 4;
/// Where in the step each stage lies. It is reached along the rate of the stage before.
constexpr std::array<double, stages> nodes{ 0, 0.5, 0.5, 1 };
/// What each stage counts for, in whole numbers, which floats hold exactly.
constexpr std::array<double, stages> weights{ 1, 2, 2, 1 };
constexpr double totalWeight = 6;

} // namespace ridgelcs::rk4
