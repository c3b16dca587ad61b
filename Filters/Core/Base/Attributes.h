#pragma once

#include "Base/Rows.h"
#include "Base/Types.h"

#include <cstdint>
#include <list>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace ridgelcs
{

/// How an attribute is interpolated, and whether it turns with space.
enum class Rule : std::uint8_t
{
  Scalar,
  Vector,
  UnsignedDirection, ///< A unit vector that means the same as its opposite.
  Label              ///< Taken from the nearer row.
};

template <typename Item>
struct AttributeKey
{
  const char* name;
  Rule rule;
};

/// Named columns, with a row for each particle, node or vertex. Whatever splits, copies or sends
/// rows takes all the columns along, and the filters' outputs get every column that is left.
///
///     constexpr AttributeKey<float> age{ "Age", Rule::Scalar };
///     std::vector<float>& ages = mesh.attributes.add(age, std::vector<float>(mesh.size()));
///
/// Finding a column compares names, so do it outside a loop. The reference lasts until the column
/// is removed. Two tables that exchange rows must have the same columns in the same order.
class Attributes
{
public:
  using Values = std::variant<std::vector<float>, std::vector<double>, std::vector<Eigen::Vector3f>,
    std::vector<Index3>, std::vector<std::int32_t>, std::vector<std::int8_t>,
    std::vector<std::uint8_t>, std::vector<char>>;

  struct Column
  {
    std::string name;
    Rule rule = Rule::Scalar;
    Values values;
  };

  /// Replaces any column of that name.
  template <typename Item>
  std::vector<Item>& add(const AttributeKey<Item>& key, std::vector<Item> values)
  {
    remove(key.name);
    return std::get<std::vector<Item>>(
      columns_.emplace_back(Column{ key.name, key.rule, std::move(values) }).values);
  }
  void remove(const char* name);
  bool has(const char* name) const;

  /// The column must be there.
  /// @{
  template <typename Item>
  const std::vector<Item>& operator[](const AttributeKey<Item>& key) const
  {
    return std::get<std::vector<Item>>(find(key.name).values);
  }
  template <typename Item>
  std::vector<Item>& operator[](const AttributeKey<Item>& key)
  {
    return const_cast<std::vector<Item>&>(std::as_const(*this)[key]);
  }
  /// @}

  std::list<Column>& columns() { return columns_; }
  const std::list<Column>& columns() const { return columns_; }

  Attributes select(Rows rows) const;
  /// The like in place, with room for only one more column at a time.
  void keep(Rows rows);
  /// Writes all the rows of `from` to the given ones.
  void assign(Rows rows, const Attributes& from);

  /// A table with no columns takes those of the other.
  /// @{
  void append(const Attributes& more);
  void appendRow(const Attributes& from, std::size_t row);
  /// @}

  /// Moves a row that fraction of the way to a row of `towards`.
  void blend(std::size_t row, const Attributes& towards, std::size_t towardsRow, double fraction);
  /// Multiplies the vectors and directions of some rows by a matrix.
  void turn(const Mat3& matrix, std::size_t firstRow, std::size_t count);

  template <typename Archive>
  void serialize(Archive& archive)
  {
    archive(columns_);
  }

private:
  const Column& find(const char* name) const;
  void takeColumnsOf(const Attributes& other);

  std::list<Column> columns_;
};

} // namespace ridgelcs
