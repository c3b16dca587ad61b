#pragma once

#include "Formats/NetCDF/Header.h"

#include <memory>

namespace ridgelcs::netcdf
{

using Variables = std::vector<const Variable*>;

/// Some of the indices of a dimension.
struct Range
{
  std::string dimension;
  std::size_t first = 0;
  std::size_t count = 1;
};

inline Range wholeOf(const Dimension& dimension)
{
  return { dimension.name, 0, dimension.size };
}

/// The headers of a set of files, and the way to their values.
class Catalog
{
public:
  Catalog(std::unique_ptr<Library> library, const std::vector<std::string>& paths);

  /// Closes the files as it goes out of scope. HDF5 locks an open one against its writer.
  class Visit
  {
  public:
    explicit Visit(const Catalog& catalog)
      : library_(*catalog.library_)
    {
    }
    ~Visit() { library_.close(); }
    Visit(const Visit&) = delete;
    void operator=(const Visit&) = delete;

  private:
    Library& library_;
  };

  const std::vector<File>& files() const { return files_; }
  /// One variable of each name: the file's own, and then those that only other files have.
  Variables around(const File& file) const;
  /// The file's own, or else another's. Null if there is none.
  const Variable* find(const std::string& name, const File& file) const;
  /// From each file that has it.
  Variables all(const std::string& name) const;

  /// Unpacked values, with the first range running fastest, and not a number for missing ones.
  /// They repeat along a range that the variable lacks. Its other dimensions are read at index 0.
  std::vector<double> read(const Variable& variable, const std::vector<Range>& ranges) const;
  /// Ignores the valid range, which writers often leave stale on coordinates.
  std::vector<double> readCoordinate(
    const Variable& variable, const std::vector<Range>& ranges) const;

private:
  std::vector<double> readStored(const Variable& variable, const std::vector<Range>& ranges) const;

  std::unique_ptr<Library> library_;
  std::vector<File> files_;
  std::map<std::string, Variables> byName_;
};

bool anyIsMissing(const std::vector<double>& values);

/// Throws an Error if so many values of the variable are past the limit, or would not fit in
/// memory.
void checkRoomFor(const Variable& variable, double count);

} // namespace ridgelcs::netcdf
