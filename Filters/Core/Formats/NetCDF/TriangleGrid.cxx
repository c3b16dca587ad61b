#include "Base/Error.h"
#include "Base/Words.h"
#include "Formats/NetCDF/Grid.h"
#include "Formats/NetCDF/Timeline.h"
#include "Formats/NetCDF/TrianglePatch.h"

#include <algorithm>
#include <cmath>

namespace ridgelcs::netcdf
{
namespace
{

/// The table of each face's nodes.
struct Connectivity
{
  const Variable* table;
  Dimension faces;
  Dimension corners;
  double firstNumber;
  std::vector<std::string> nodeCoordinates; ///< Empty if the mesh names none.
};

std::optional<Connectivity> connectivityIn(const Variable* table, const Variable* topology)
{
  if (!table || table->dimensions.size() != 2)
  {
    return std::nullopt;
  }
  Connectivity found{ table, table->dimensions[0], table->dimensions[1],
    table->number("start_index").value_or(table->name == "nv" ? 1 : 0),
    topology ? split(topology->text("node_coordinates")) : std::vector<std::string>() };
  const std::string named = topology ? topology->text("face_dimension") : "";
  const bool hasFacesLast = named.empty()
                              ? found.faces.size == 3 && (!topology || found.corners.size > 8)
                              : named == found.corners.name;
  if (hasFacesLast)
  {
    std::swap(found.faces, found.corners);
  }
  return found;
}

/// UGRID's meshes, and then FVCOM's.
std::vector<Connectivity> connectivitiesAround(const Catalog& catalog, const File& file)
{
  std::vector<Connectivity> all;
  for (const Variable* topology : catalog.around(file))
  {
    const std::string name = topology->text("face_node_connectivity");
    if (const auto found = connectivityIn(catalog.find(name, *topology->file), topology))
    {
      all.push_back(*found);
    }
  }
  if (const auto found = connectivityIn(catalog.find("nv", file), nullptr))
  {
    all.push_back(*found);
  }
  return all;
}

/// The pairs that may place the nodes, the likeliest first.
std::vector<CoordinatePair> nodePairsOf(const Catalog& catalog, const Connectivity& connectivity)
{
  const std::vector<std::string>& named = connectivity.nodeCoordinates;
  const Variable* first =
    named.empty() ? nullptr : catalog.find(named[0], *connectivity.table->file);
  std::vector<CoordinatePair> pairs;
  for (const CoordinatePair& pair : allCoordinates(catalog, *connectivity.table->file))
  {
    const std::string& along = pair.dimensions[0].name;
    if (pair.dimensions.size() == 1 &&
        (first ? first->dimension(along) != nullptr : along != connectivity.faces.name))
    {
      pairs.push_back(pair);
    }
  }
  return pairs;
}

std::vector<std::vector<std::int32_t>> readFaces(
  const Catalog& catalog, const Connectivity& connectivity, const Places& nodes)
{
  const std::vector<double> numbers = catalog.readCoordinate(
    *connectivity.table, { wholeOf(connectivity.corners), wholeOf(connectivity.faces) });
  std::vector<std::vector<std::int32_t>> faces(connectivity.faces.size);
  for (std::size_t at = 0; at < numbers.size(); ++at)
  {
    const std::size_t face = at / connectivity.corners.size;
    const double node = numbers[at] - connectivity.firstNumber;
    if (node >= 0 && node < static_cast<double>(nodes.x.size()) &&
        !std::isnan(nodes.x[static_cast<std::size_t>(node)]))
    {
      faces[face].push_back(static_cast<std::int32_t>(node));
    }
    // Faces with fewer corners than others are padded.
    else if (node >= 0 || faces[face].size() < 3)
    {
      throw Error("Face ", face, " of ", connectivity.table->title(), " names node ", numbers[at],
        ", which has no place. The mesh has ", nodes.x.size(), " nodes, counted from ",
        connectivity.firstNumber, ": check its start_index.");
    }
  }
  return faces;
}

class TriangleGrid final : public Grid
{
public:
  explicit TriangleGrid(FaceMesh mesh)
    : mesh_(std::move(mesh))
  {
  }

  GridKind kind() const override { return GridKind::Unstructured; }
  bool isGeographic() const override { return mesh_.nodes.isGeographic; }
  std::array<int, 2> size() const override { return { static_cast<int>(mesh_.nodes.x.size()), 1 }; }

  std::optional<Location> locate(const Variable& variable) const override
  {
    for (const Dimension& dimension : { mesh_.nodeDimension, mesh_.faceDimension })
    {
      if (variable.spans(dimension))
      {
        return Location{ { dimension } };
      }
    }
    return std::nullopt;
  }

  std::unique_ptr<Patch> patch(const GridPart& part) const override
  {
    return trianglePatch(mesh_, part);
  }

private:
  FaceMesh mesh_;
};

} // namespace

std::unique_ptr<Grid> findTriangleGrid(
  const Catalog& catalog, const Components& components, const Settings& settings)
{
  const Variable& u = *components.u;
  for (const Connectivity& connectivity : connectivitiesAround(catalog, *u.file))
  {
    for (const CoordinatePair& pair : nodePairsOf(catalog, connectivity))
    {
      FaceMesh mesh{ pair.dimensions[0], connectivity.faces, {}, {} };
      if ((!u.dimension(mesh.nodeDimension.name) && !u.dimension(mesh.faceDimension.name)) ||
          connectivity.corners.size < 3)
      {
        continue;
      }
      mesh.nodes = readPlaces(catalog, pair, u, settings);
      if (!mesh.nodes.areSpreadOut())
      {
        continue;
      }
      if (mesh.nodes.isGeographic)
      {
        keepTogether(mesh.nodes.x);
      }
      mesh.faces = readFaces(catalog, connectivity, mesh.nodes);
      return std::make_unique<TriangleGrid>(std::move(mesh));
    }
  }
  if (u.text("location") == "edge")
  {
    throw Error("", u.title(),
      " lies on a mesh's edges. Name components on its faces or nodes in Velocity X and Velocity "
      "Y.");
  }
  return nullptr;
}

} // namespace ridgelcs::netcdf
