#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

/// Finds a flow in NetCDF files, by the CF, SGRID and UGRID conventions and the habits of the
/// models.
namespace ridgelcs::netcdf
{

struct Attribute
{
  std::string text;
  std::vector<double> numbers;
  bool isInteger = false;
};

/// A file or a variable.
struct Described
{
  std::map<std::string, Attribute> attributes;

  /// Empty if the attribute is absent.
  std::string text(const std::string& attribute) const;
  /// Numbers that were stored as text count too.
  std::vector<double> numbers(const std::string& attribute) const;
  std::optional<double> number(const std::string& attribute) const;
};

struct Dimension
{
  std::string name;
  std::size_t size = 0;
};

enum class Storage
{
  Letters,
  Integers,
  Floats,
  Doubles
};

struct File;

struct Variable : Described
{
  std::string name;
  std::vector<Dimension> dimensions; ///< The last runs fastest.
  Storage storage = Storage::Doubles;
  int bits = 64;
  const File* file = nullptr; ///< Set by the Catalog.

  /// Null if it has no such dimension.
  const Dimension* dimension(const std::string& dimensionName) const;
  /// Whether it has a dimension of that name and size.
  bool spans(const Dimension& other) const;
  double valueCount() const;
  /// Whether it is neither a single value nor the coordinate of one of its dimensions.
  bool isDataArray() const;
  std::string units() const;
  /// In lower case, with underscores for blanks.
  std::string standardName() const;
  bool listsAsCoordinate(const Variable& other) const;
  /// Such as "uo in day1.nc", for messages.
  std::string title() const;
};

struct File : Described
{
  std::string path;
  std::vector<Variable> variables;

  /// Null if it has no such variable.
  const Variable* find(const std::string& name) const;
};

/// The netCDF library. Its failures are Errors.
class Library
{
public:
  virtual ~Library() = default;

  /// The root group's attributes, and its variables of numbers and letters.
  virtual File describe(const std::string& path) = 0;
  /// A box of values, as they are stored.
  virtual std::vector<double> read(const Variable& variable, const std::vector<std::size_t>& first,
    const std::vector<std::size_t>& count) = 0;
  /// Closes the files that reading has left open.
  virtual void close() {}
};

} // namespace ridgelcs::netcdf
