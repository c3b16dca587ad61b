#pragma once

#include <array>
#include <string>

namespace ridgelcs::netcdf
{

/// One term of a formula.
struct VerticalTerm
{
  enum class Kind
  {
    Number,
    Length,  ///< In metres.
    Pressure ///< In pascals.
  };

  const char* name = nullptr;
  Kind kind = Kind::Number;
  bool isOptional = false;
  double whereMissing = 0; ///< As on land, where a model may store none.
};

/// Levels that follow the terrain.
struct VerticalFormula
{
  static constexpr std::size_t mostTerms = 6;
  using Values = std::array<double, mostTerms>;

  const char* standardName;
  std::array<VerticalTerm, mostTerms> terms;
  double (*evaluate)(const Values& values); ///< In metres upward, or pascals.
  bool givesPressure;
  bool isOfOcean;
};

/// WRF's levels have no standard name. This one stands for its geopotential.
constexpr const char* wrfLevels = "wrf_geopotential";

/// Null if there is none for that standard name.
const VerticalFormula* verticalFormula(const std::string& standardName);

} // namespace ridgelcs::netcdf
