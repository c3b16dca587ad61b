#include "Base/Error.h"
#include "Base/Units.h"
#include "Base/Words.h"
#include "Formats/Calendar.h"
#include "Formats/NetCDF/Flow.h"
#include "Formats/NetCDF/StockReader.h"
#include "Formats/PIV/Series.h"
#include "Formats/Paths.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <random>

namespace ridgelcs
{
namespace
{

TEST(Units, OnlyWhatIsUnderstoodInFullHasASize)
{
  EXPECT_EQ(parseTimeUnit("3 hours since 2000-01-01"), 10800);
  EXPECT_EQ(parseTimeUnit("0.5 days SINCE 2000-01-01"), 43200);
  EXPECT_EQ(parseLengthUnit("100 km"), 1e5);
  EXPECT_EQ(parsePressureUnit("millibars"), 100);
  EXPECT_EQ(parsePressureRateUnit("Pa s**-1"), 1);
  EXPECT_DOUBLE_EQ(parsePressureRateUnit("hPa/day").value_or(0), 100.0 / 86400);
  for (const char* other : { "", "Mm", "m2", "m/", "m above ground", "-1 m", "1e999 m", "level" })
  {
    EXPECT_FALSE(parseLengthUnit(other)) << other;
  }
}

TEST(Calendar, KeepsTheAstronomersCountOfDays)
{
  const Calendar standard;
  const auto julianDay = [&](const char* date)
  { return (*standard.momentOf(date) - *standard.momentOf("-4712-01-01 12:00")) / secondsPerDay; };
  EXPECT_EQ(julianDay("2000-01-01T12:00:00Z"), 2451545);
  EXPECT_EQ(julianDay("1858-11-17"), 2400000.5);
  EXPECT_EQ(julianDay("1582-10-04"), 2299159.5);
  EXPECT_EQ(julianDay("1582-10-15"), 2299160.5);
  EXPECT_EQ(
    standard.dateOf(*standard.momentOf("1992-10-8 15:15:42.5 -6:00")), "1992-10-08 21:15:42.500");
  for (const char* other : { "", "2021-02-29", "2020-13-01", "01/02/2020", "2020-01-01 noon" })
  {
    EXPECT_FALSE(standard.momentOf(other)) << other;
  }
}

using Random = std::mt19937;

template <typename Items>
auto& anyOf(Items& items, Random& random)
{
  return items[random() % items.size()];
}

/// Reads the last frame, in one of two pieces or whole. Its arrays must fit its grid.
void expectSoundFrame(FlowFiles& files, Random& random)
{
  const FlowOutline& outline = files.outline();
  const auto [i, j, k] = outline.size;
  const int piece = static_cast<int>(random() % 2);
  const GridPart part{ { piece * (i / 2), i - 1, 0, j - 1, piece * (k / 2), k - 1 }, piece, 2 };
  const FlowFrame frame = files.read(outline.times.size() - 1, part, outline.otherVariables);
  const std::size_t nodes =
    frame.points.size() / 3 + frame.axes[0].size() * frame.axes[1].size() * frame.axes[2].size();
  for (const NodeArray& array : frame.arrays)
  {
    EXPECT_EQ(array.values.size(), nodes * array.components);
  }
  for (const std::int32_t node : frame.cells)
  {
    EXPECT_LT(static_cast<std::size_t>(node), nodes);
  }
  EXPECT_TRUE(std::is_sorted(outline.times.begin(), outline.times.end()));
}

/// A spoiled file may be read or refused. Anything else fails the test, or stops the sanitizers.
/// --gtest_repeat with --gtest_shuffle tries other seeds.
template <typename Attempt>
void fuzz(int rounds, const Attempt& attempt)
{
  Random random(GTEST_FLAG_GET(shuffle) ? testing::UnitTest::GetInstance()->random_seed() : 1);
  int refusals = 0;
  for (int round = 0; round < rounds; ++round)
  {
    try
    {
      attempt(random);
    }
    catch (const Error&)
    {
      ++refusals;
    }
  }
  EXPECT_GT(refusals, rounds / 20);
  EXPECT_LT(refusals, rounds - rounds / 20);
}

TEST(Fuzz, PivText)
{
  const std::array headers{ "# x\ty\tu\tv\tflags\tmask",
    "x [px],y [px],u [px/frame],v [px/frame],Vector type [-],w",
    R"(VARIABLES="X mm", "Y mm", "U m/s", "V m/s", "CHC", "R" MicrosecondsPerDeltaT="9" ZONE I=6, J=6)",
    R"(#DaVis 8 2D-vector 32 6 6 "position" "mm" "position" "mm" "velocity" "m/s")" };
  const std::vector<std::string> scraps =
    split(",~;~\t~ ~\n~\r~\"~#~[~]~-~.~e~0~1e308~1e-320~nan~inf~x~ZONE~=~/", "~");
  const PendingFile file(testing::TempDir() + "Troms\xC3\xB8 \xE6\xB5\x81.txt"); // In no code page.
  fuzz(800,
    [&](Random& random)
    {
      std::string contents = anyOf(headers, random);
      const bool hasFlags = !startsWith(contents, "#DaVis");
      for (int node = 0; node < 36; ++node)
      {
        contents += text("\n", node % 6, "\t", node / 6, "\t", random() % 3, "\t", random() % 2);
        contents += hasFlags ? text("\t", random() % 2, "\t0") : "";
      }
      for (auto edits = random() % 4; edits-- > 0;)
      {
        const std::size_t at =
          random() % (random() % 2 ? contents.size() : std::min<std::size_t>(contents.size(), 110));
        contents.replace(at, random() % 20 == 0 ? 300 : random() % 3, anyOf(scraps, random));
      }
      std::ofstream(nativePath(file.path()), std::ios::binary) << contents;
      piv::looksLikeVectors(file.path());
      expectSoundFrame(*piv::openSeries({ file.path() }, {}), random);
    });
}

/// Each line is a variable: its name, its dimensions, and its attributes.
constexpr std::array<const char*, 4> models{
  R"(time|time|units=3 hours since 2000-01-01 00:00 +1|calendar=noleap
  depth|depth|units=m|positive=down
  depthw|depthw|units=m
  lon|x|units=degrees_east
  lat|y|units=degrees_north
  uo|time depth y x|units=m/s|_FillValue=3|scale_factor=2|valid_range=0 90|_Unsigned=true
  vo|time depth y x|units=cm s-1
  wo|time depthw y x|units=m/s
  tmask|depth y x)",
  R"(time|time|units=second
  s_rho|s_rho|standard_name=ocean_s_coordinate_g2|formula_terms=s: s_rho C: Cs_r eta: zeta depth: h depth_c: hc
  Cs_r|s_rho
  hc||units=m
  grid||cf_role=grid_topology|node_dimensions=xi_u eta_v|face_dimensions=x: xi_u (padding: both) y: eta_v (padding: both)
  h|y x|units=m
  zeta|time y x|units=m
  lon_rho|y x|units=degree_east
  lat_rho|y x|units=degree_north
  lon_v|eta_v x|units=degree_east
  lat_v|eta_v x|units=degree_north
  mask_rho|y x
  u|time s_rho y xi_u|units=m/s
  v|time s_rho eta_v x|units=m/s|coordinates=lon_v lat_v)",
  R"(time|time|units=days since 1858-11-17
  Times|time x
  mesh||face_node_connectivity=nv|node_coordinates=lon lat|face_dimension=nele
  nv|three nele|start_index=0
  lon|node|units=degrees_east
  lat|node|units=degrees_north
  h|node|units=m
  siglay|siglay node|standard_name=ocean_sigma_coordinate|formula_terms=sigma: siglay depth: h
  u|time siglay nele|units=m/s
  v|time siglay nele|units=m/s
  ww|time siglay nele|units=m/s)",
  R"(rlon|x|standard_name=grid_longitude
  rlat|y|standard_name=grid_latitude
  pole||grid_north_pole_longitude=10|grid_north_pole_latitude=40
  lev|lev|units=hPa
  x_wind|lev y x|units=knots|grid_mapping=pole
  y_wind|lev y x|units=knots
  omega|lev y x|units=Pa/s)"
};

netcdf::File headerOf(const char* model)
{
  const std::map<std::string, std::size_t> sizes{ { "x", 5 }, { "y", 4 }, { "xi_u", 4 },
    { "time", 2 }, { "node", 9 }, { "nele", 6 }, { "depthw", 4 } };
  netcdf::File file;
  for (std::string line : split(model, "\n"))
  {
    line.insert(line.find('|') + 1, " ");
    const std::vector<std::string> parts = split(trimmed(line), "|");
    netcdf::Variable& variable = file.variables.emplace_back();
    variable.name = parts[0];
    variable.storage = parts[0] == "Times" ? netcdf::Storage::Letters : netcdf::Storage::Doubles;
    for (const std::string& name : split(parts[1]))
    {
      variable.dimensions.push_back({ name, sizes.count(name) > 0 ? sizes.at(name) : 3 });
    }
    for (auto part = parts.begin() + 2; part != parts.end(); ++part)
    {
      variable.attributes[part->substr(0, part->find('='))].text =
        part->substr(part->find('=') + 1);
    }
  }
  return file;
}

/// Each file is a spoiled copy of one model.
class SpoiledLibrary final : public netcdf::Library
{
public:
  explicit SpoiledLibrary(Random& random)
    : random_(random)
    , model_(anyOf(models, random))
  {
  }

  netcdf::File describe(const std::string& path) override
  {
    netcdf::File file = headerOf(model_);
    file.path = path;
    for (auto edits = random_() % 4; edits-- > 0;)
    {
      netcdf::File other = headerOf(anyOf(models, random_));
      spoil(file, anyOf(other.variables, random_));
    }
    return file;
  }

  std::vector<double> read(const netcdf::Variable& variable, const std::vector<std::size_t>& first,
    const std::vector<std::size_t>& count) override
  {
    const bool isLatitude = contains(variable.name, "lat");
    std::vector<double> values{ variable.file->path == "b" && variable.name == "time" ? 9.0 : 0.0 };
    for (std::size_t axis = 0; axis < count.size(); ++axis)
    {
      EXPECT_LE(first[axis] + count[axis], variable.dimensions[axis].size);
      std::vector<double> finer;
      for (std::size_t at = 0; at < values.size() * count[axis]; ++at)
      {
        const auto index = static_cast<double>(first[axis] + at % count[axis]);
        finer.push_back(values[at / count[axis]] + index * (isLatitude && axis == 0 ? 3 : 1));
      }
      values = std::move(finer);
    }
    constexpr std::array<double, 7> wild{ NAN, HUGE_VAL, -1e300, 1e18, 1e-320, -1, 0 };
    for (auto edits = random_() % 12 == 0 ? 1 + random_() % values.size() : 0; edits-- > 0;)
    {
      anyOf(values, random_) = anyOf(wild, random_);
    }
    return values;
  }

private:
  void spoil(netcdf::File& file, const netcdf::Variable& stranger)
  {
    constexpr std::array<std::size_t, 6> sizes{ 0, 1, 2, 7, std::size_t(1) << 40, SIZE_MAX };
    netcdf::Variable& variable = anyOf(file.variables, random_);
    const std::string dimension =
      variable.dimensions.empty() ? "" : anyOf(variable.dimensions, random_).name;
    const std::size_t size = anyOf(sizes, random_);
    switch (random_() % 7)
    {
      case 0:
        variable.name = file.find(stranger.name) ? variable.name + "_" : stranger.name;
        break;
      case 1:
        variable.attributes = stranger.attributes;
        break;
      case 2:
        variable.dimensions = std::vector(anyOf(file.variables, random_).dimensions);
        break;
      case 3:
        std::shuffle(variable.dimensions.begin(), variable.dimensions.end(), random_);
        break;
      case 4:
        variable.storage = static_cast<netcdf::Storage>(random_() % 4);
        break;
      case 5:
        for (auto& [name, attribute] : variable.attributes)
        {
          attribute.text.replace(
            random_() % (attribute.text.size() + 1), random_() % 9, random_() % 2 ? "" : "9e99");
        }
        break;
      default:
        resize(file, dimension, size);
    }
  }

  static void resize(netcdf::File& file, const std::string& name, std::size_t size)
  {
    for (netcdf::Variable& variable : file.variables)
    {
      for (netcdf::Dimension& dimension : variable.dimensions)
      {
        dimension.size = dimension.name == name ? size : dimension.size;
      }
    }
  }

  Random& random_;
  const char* model_;
};

TEST(Fuzz, NetCDFHeadersAndValues)
{
  fuzz(1000,
    [](Random& random)
    {
      const auto catalog = std::make_shared<netcdf::Catalog>(
        std::make_unique<SpoiledLibrary>(random), split(random() % 3 == 0 ? "a b" : "a"));
      netcdf::Settings settings;
      settings.allLevels = random() % 2 == 0;
      settings.fileTimeUnit = random() % 5 == 0 ? "hours" : "";
      if (random() % 5 == 0)
      {
        netcdf::warningOfStockReader(*catalog, { { "u", "v", "w" }, 1, true });
      }
      expectSoundFrame(*netcdf::openFlow(catalog, settings), random);
    });
}

} // namespace
} // namespace ridgelcs
