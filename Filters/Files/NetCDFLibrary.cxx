#include "Files/NetCDFLibrary.h"

#include "Base/Error.h"
#include "Formats/Paths.h"

#include <vtk_netcdf.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace ridgelcs
{
namespace
{

using NetCDFName = std::array<char, NC_MAX_NAME + 1>;

bool holdsNumbers(nc_type type)
{
  return type >= NC_BYTE && type <= NC_UINT64 && type != NC_CHAR;
}

/// A file that is open for reading.
class OpenFile
{
public:
  explicit OpenFile(const std::string& path)
    : path_(path)
    , bytes_(static_cast<double>(sizeOfFile(path)))
  {
    // The library would take some relative paths for addresses on the web.
    check(nc_open(absolutePath(path).c_str(), NC_NOWRITE, &id_));
  }
  ~OpenFile() { nc_close(id_); }
  OpenFile(const OpenFile&) = delete;
  void operator=(const OpenFile&) = delete;

  netcdf::File describe() const
  {
    netcdf::File file;
    file.path = path_;
    file.attributes = attributesOf(NC_GLOBAL);
    int count = 0;
    check(nc_inq_nvars(id_, &count));
    double dataBytes = 0;
    for (int index = 0; index < count; ++index)
    {
      if (std::optional<netcdf::Variable> variable = variableAt(index))
      {
        dataBytes += variable->valueCount() * variable->bits / 8;
        file.variables.push_back(std::move(*variable));
      }
    }
    // Past the end of a classic file, the library reads zeros without a word.
    int format = 0;
    check(nc_inq_format(id_, &format));
    if (format != NC_FORMAT_NETCDF4 && format != NC_FORMAT_NETCDF4_CLASSIC &&
        bytes_ < dataBytes + leastHeaderBytes(file))
    {
      throw Error("", fileNameOf(path_), " is cut short: it has ", bytes_,
        " bytes, and its header promises at least ", dataBytes + leastHeaderBytes(file),
        ". Download or copy it again.");
    }
    return file;
  }

  std::vector<double> read(const netcdf::Variable& variable, const std::vector<std::size_t>& first,
    const std::vector<std::size_t>& count) const
  {
    int index = 0;
    int rank = 0;
    check(nc_inq_varid(id_, variable.name.c_str(), &index));
    check(nc_inq_varndims(id_, index, &rank));
    if (static_cast<std::size_t>(rank) != count.size())
    {
      throw Error("", fileNameOf(path_), " has changed since it was opened. Choose Reload Files.");
    }
    const std::size_t total =
      std::accumulate(count.begin(), count.end(), std::size_t(1), std::multiplies<>());
    if (variable.storage == netcdf::Storage::Letters)
    {
      std::string letters(total, ' ');
      check(nc_get_vara_text(id_, index, first.data(), count.data(), letters.data()));
      return { letters.begin(), letters.end() };
    }
    std::vector<double> values(total);
    check(nc_get_vara_double(id_, index, first.data(), count.data(), values.data()));
    return values;
  }

private:
  void check(int status) const
  {
    if (status != NC_NOERR)
    {
      throw Error("Cannot read ", fileNameOf(path_), " (", nc_strerror(status),
        "). It may be cut short, or not be NetCDF.");
    }
  }

  /// By the classic format's grammar, less its padding and its list of dimensions.
  static double leastHeaderBytes(const netcdf::File& file)
  {
    std::size_t bytes = 32;
    const auto addAttributes = [&](const netcdf::Described& described)
    {
      for (const auto& [name, attribute] : described.attributes)
      {
        bytes += 12 + name.size() + attribute.text.size() + attribute.numbers.size();
      }
    };
    addAttributes(file);
    for (const netcdf::Variable& variable : file.variables)
    {
      bytes += 28 + variable.name.size() + 4 * variable.dimensions.size();
      addAttributes(variable);
    }
    return static_cast<double>(bytes);
  }

  netcdf::Attribute attributeOf(int variable, const char* name) const
  {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    check(nc_inq_att(id_, variable, name, &type, &length));
    netcdf::Attribute attribute;
    // What is longer is a history or a table, of which a thousand files would hold a lot.
    constexpr std::size_t longest = 2048;
    if (length == 0 || length > longest)
    {
      return attribute;
    }
    if (type == NC_CHAR)
    {
      attribute.text.resize(length);
      check(nc_get_att_text(id_, variable, name, attribute.text.data()));
      attribute.text.resize(std::min(attribute.text.find('\0'), length));
    }
    else if (type == NC_STRING)
    {
      std::vector<char*> strings(length);
      check(nc_get_att_string(id_, variable, name, strings.data()));
      for (const char* string : strings)
      {
        attribute.text += text(string ? string : "", " ");
      }
      nc_free_string(length, strings.data());
    }
    else if (holdsNumbers(type))
    {
      attribute.numbers.resize(length);
      check(nc_get_att_double(id_, variable, name, attribute.numbers.data()));
      attribute.isInteger = type != NC_FLOAT && type != NC_DOUBLE;
    }
    return attribute;
  }

  std::map<std::string, netcdf::Attribute> attributesOf(int variable) const
  {
    int count = 0;
    check(nc_inq_varnatts(id_, variable, &count));
    std::map<std::string, netcdf::Attribute> attributes;
    for (int index = 0; index < count; ++index)
    {
      NetCDFName name{};
      check(nc_inq_attname(id_, variable, index, name.data()));
      attributes[name.data()] = attributeOf(variable, name.data());
    }
    return attributes;
  }

  std::optional<netcdf::Variable> variableAt(int index) const
  {
    NetCDFName name{};
    nc_type type = NC_NAT;
    int rank = 0;
    check(nc_inq_var(id_, index, name.data(), &type, &rank, nullptr, nullptr));
    if (!holdsNumbers(type) && type != NC_CHAR)
    {
      return std::nullopt;
    }
    netcdf::Variable variable;
    variable.name = name.data();
    variable.attributes = attributesOf(index);
    variable.storage = type == NC_CHAR     ? netcdf::Storage::Letters
                       : type == NC_FLOAT  ? netcdf::Storage::Floats
                       : type == NC_DOUBLE ? netcdf::Storage::Doubles
                                           : netcdf::Storage::Integers;
    std::size_t bytes = 0;
    check(nc_inq_type(id_, type, nullptr, &bytes));
    variable.bits = static_cast<int>(8 * bytes);

    std::vector<int> dimensions(rank);
    check(nc_inq_vardimid(id_, index, dimensions.data()));
    for (const int dimension : dimensions)
    {
      std::size_t size = 0;
      check(nc_inq_dim(id_, dimension, name.data(), &size));
      variable.dimensions.push_back({ name.data(), size });
    }
    return variable;
  }

  std::string path_;
  double bytes_;
  int id_ = -1;
};

class VtkLibrary final : public netcdf::Library
{
public:
  netcdf::File describe(const std::string& path) override { return OpenFile(path).describe(); }

  std::vector<double> read(const netcdf::Variable& variable, const std::vector<std::size_t>& first,
    const std::vector<std::size_t>& count) override
  {
    const std::string& path = variable.file->path;
    constexpr std::size_t mostOpen = 8;
    if (open_.size() >= mostOpen && open_.count(path) == 0)
    {
      close();
    }
    return open_.try_emplace(path, path).first->second.read(variable, first, count);
  }

  void close() override { open_.clear(); }

private:
  std::map<std::string, OpenFile> open_;
};

} // namespace

std::unique_ptr<netcdf::Library> vtkNetCDFLibrary()
{
  return std::make_unique<VtkLibrary>();
}

} // namespace ridgelcs
