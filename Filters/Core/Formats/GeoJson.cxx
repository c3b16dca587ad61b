#include "Formats/GeoJson.h"

#include "Base/Error.h"
#include "Base/Words.h"
#include "Formats/Calendar.h"
#include "Formats/Sphere.h"

#include <algorithm>
#include <cerrno>
#include <numeric>
#include <system_error>

namespace ridgelcs
{
namespace
{

using Places = std::vector<std::array<double, 2>>;

/// In km, along great circles.
std::vector<double> segmentLengths(const Places& places)
{
  std::vector<double> lengths;
  for (std::size_t end = 1; end < places.size(); ++end)
  {
    const sphere::Vector chord = sphere::added(sphere::directionOf(places[end][0], places[end][1]),
      -1, sphere::directionOf(places[end - 1][0], places[end - 1][1]));
    const double halfChord = std::min(std::sqrt(sphere::dot(chord, chord)) / 2, 1.0);
    lengths.push_back(2 * sphere::radiusInKm * std::asin(halfChord));
  }
  return lengths;
}

/// GeoJSON's longitudes run from -180 to 180, and no line may cross from one end to the other.
std::vector<Places> cutAtAntimeridian(const Places& places)
{
  std::vector<Places> parts{ { { sphere::longitudeNear(places[0][0], 0), places[0][1] } } };
  for (auto place = places.begin() + 1; place != places.end(); ++place)
  {
    const auto [lastX, lastY] = parts.back().back();
    double x = sphere::longitudeNear((*place)[0], lastX);
    if (std::abs(x) > 180)
    {
      const double edge = std::copysign(180, x);
      const double y = lastY + ((*place)[1] - lastY) * (edge - lastX) / (x - lastX);
      parts.back().push_back({ edge, y });
      parts.push_back({ { -edge, y } });
      x -= 2 * edge;
    }
    parts.back().push_back({ x, (*place)[1] });
  }
  return parts;
}

std::string jsonString(const std::string& words)
{
  std::string escaped = "\"";
  for (const char letter : words)
  {
    escaped += letter == '"' || letter == '\\' ? "\\" : "";
    escaped += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
  }
  return escaped + '"';
}

/// A value that is the same all along, such as a label, comes out exactly.
std::string meanAlong(const std::vector<double>& values, const std::vector<double>& lengths)
{
  double excess = 0;
  for (std::size_t segment = 0; segment < lengths.size(); ++segment)
  {
    excess += lengths[segment] * ((values[segment] + values[segment + 1]) / 2 - values[0]);
  }
  const double mean =
    values[0] + (excess == 0 ? 0 : excess / std::accumulate(lengths.begin(), lengths.end(), 0.0));
  return std::isfinite(mean) ? roughly(mean, 8) : "null";
}

} // namespace

GeoJsonFile::GeoJsonFile(const std::string& path)
  : file_(path)
  , stream_(nativePath(file_.path()), std::ios::binary)
{
  check();
  stream_.imbue(std::locale::classic());
  stream_.precision(10);
  stream_ << R"({"type": "FeatureCollection", "features": [)";
}

void GeoJsonFile::add(const GlobeCurve& curve, double time, const Notes& notes)
{
  for (const auto& [x, y] : curve.places)
  {
    if (!(std::abs(x) <= 720 && std::abs(y) <= 90.001))
    {
      throw Error("GeoJSON needs degrees east and north, but a curve passes (", x, ", ", y, ").");
    }
  }
  if (curve.places.size() < 2)
  {
    return;
  }
  const std::vector<double> lengths = segmentLengths(curve.places);
  stream_ << (isEmpty_ ? "\n" : ",\n") << R"({"type": "Feature", "properties": {"length_km": )"
          << std::accumulate(lengths.begin(), lengths.end(), 0.0) << R"(, "time": )" << text(time);
  isEmpty_ = false;
  if (std::string date = dateAt(notes, time); !date.empty())
  {
    std::replace(date.begin(), date.end(), ' ', 'T');
    stream_ << R"(, "date": ")" << date << "Z\"";
  }
  for (const auto& [name, values] : curve.values)
  {
    stream_ << ", " << jsonString(name) << ": " << meanAlong(values, lengths);
  }

  const std::vector<Places> parts = cutAtAntimeridian(curve.places);
  const bool isCut = parts.size() > 1;
  stream_ << R"(}, "geometry": {"type": ")" << (isCut ? "Multi" : "")
          << R"(LineString", "coordinates": )" << (isCut ? "[" : "");
  for (const Places& part : parts)
  {
    stream_ << (&part == parts.data() ? "[" : ", [");
    for (const auto& place : part)
    {
      stream_ << (&place == part.data() ? "[" : ", [") << place[0] << ", " << place[1] << "]";
    }
    stream_ << "]";
  }
  stream_ << (isCut ? "]}}" : "}}");
  check();
}

void GeoJsonFile::finish()
{
  stream_ << "\n]}\n";
  stream_.close();
  check();
  file_.finish();
}

void GeoJsonFile::check() const
{
  if (!stream_)
  {
    throw Error("Cannot write ", file_.target(), ": ", std::generic_category().message(errno), ".");
  }
}

} // namespace ridgelcs
