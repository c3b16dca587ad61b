#include "Formats/NetCDF/VerticalFormulas.h"

#include "Base/Words.h"

#include <cmath>

namespace ridgelcs::netcdf
{
namespace
{

using TermKind = VerticalTerm::Kind;
using TermValues = VerticalFormula::Values;

constexpr VerticalTerm seaSurface{ "eta", TermKind::Length, true, 0 };
constexpr VerticalTerm seaDepth{ "depth", TermKind::Length, false, 1 };
constexpr VerticalTerm criticalDepth{ "depth_c", TermKind::Length };
constexpr VerticalTerm groundPressure{ "ps", TermKind::Pressure, false, 1e5 };

double oceanSigma(const TermValues& values)
{
  const auto [sigma, eta, depth, unused1, unused2, unused3] = values;
  return eta + sigma * (depth + eta);
}

double oceanS(const TermValues& values)
{
  const auto [s, eta, depth, critical, a, b] = values;
  const double stretched = a == 0 ? s
                                  : (1 - b) * std::sinh(a * s) / std::sinh(a) +
                                      b * (std::tanh(a * (s + 0.5)) / (2 * std::tanh(a / 2)) - 0.5);
  return eta * (1 + s) + critical * s + (depth - critical) * stretched;
}

double oceanSForm1(const TermValues& values)
{
  const auto [s, eta, depth, critical, stretched, unused] = values;
  const double atRest = critical * s + (depth - critical) * stretched;
  return atRest + eta * (1 + atRest / depth);
}

double oceanSForm2(const TermValues& values)
{
  const auto [s, eta, depth, critical, stretched, unused] = values;
  return eta + (eta + depth) * (critical * s + depth * stretched) / (critical + depth);
}

double atmosphereSigma(const TermValues& values)
{
  const auto [sigma, ground, top, unused1, unused2, unused3] = values;
  return top + sigma * (ground - top);
}

double hybridPressure(const TermValues& values)
{
  const auto [b, ground, a, reference, ap, unused] = values;
  return a * reference + ap + b * ground;
}

double hybridHeight(const TermValues& values)
{
  const auto [a, b, orography, unused1, unused2, unused3] = values;
  return a + b * orography;
}

double geopotentialHeight(const TermValues& values)
{
  constexpr double gravity = 9.81;
  return (values[0] + values[1]) / gravity;
}

constexpr std::array<VerticalFormula, 8> formulas{ {
  { "ocean_sigma_coordinate", { { { "sigma" }, seaSurface, seaDepth } }, oceanSigma, false, true },
  { "ocean_s_coordinate", { { { "s" }, seaSurface, seaDepth, criticalDepth, { "a" }, { "b" } } },
    oceanS, false, true },
  { "ocean_s_coordinate_g1", { { { "s" }, seaSurface, seaDepth, criticalDepth, { "c" } } },
    oceanSForm1, false, true },
  { "ocean_s_coordinate_g2", { { { "s" }, seaSurface, seaDepth, criticalDepth, { "c" } } },
    oceanSForm2, false, true },
  { "atmosphere_sigma_coordinate",
    { { { "sigma" }, groundPressure, { "ptop", TermKind::Pressure, true } } }, atmosphereSigma,
    true, false },
  { "atmosphere_hybrid_sigma_pressure_coordinate",
    { { { "b" }, groundPressure, { "a", TermKind::Number, true },
      { "p0", TermKind::Pressure, true }, { "ap", TermKind::Pressure, true } } },
    hybridPressure, true, false },
  { "atmosphere_hybrid_height_coordinate",
    { { { "a", TermKind::Length }, { "b" }, { "orog", TermKind::Length } } }, hybridHeight, false,
    false },
  { wrfLevels, { { { "ph" }, { "phb" } } }, geopotentialHeight, false, false },
} };

} // namespace

const VerticalFormula* verticalFormula(const std::string& standardName)
{
  // As FVCOM, CROCO and CDO spell them.
  const std::string name =
    standardName == "ocean_sigma/general_coordinate" ? formulas[0].standardName
    : standardName == "hybrid_sigma_pressure"        ? formulas[5].standardName
                                              : standardName.substr(0, standardName.find("_at_"));
  for (const VerticalFormula& formula : formulas)
  {
    if (name == formula.standardName)
    {
      return &formula;
    }
  }
  return nullptr;
}

} // namespace ridgelcs::netcdf
