#include "Base/Attributes.h"

#include <algorithm>
#include <stdexcept>

namespace ridgelcs
{
namespace
{

Attributes::Values rowsOf(const Attributes::Values& values, Rows rows)
{
  return std::visit(
    [&](const auto& all) { return Attributes::Values(selectRows(all, rows)); }, values);
}

/// Calls `visit(own, other, rule)` with the values of each of the other table's columns.
template <typename Visit>
void forEachPair(Attributes& table, const Attributes& other, const Visit& visit)
{
  if (!other.columns().empty() && other.columns().size() != table.columns().size())
  {
    throw std::logic_error("Two tables of attributes differ in their columns.");
  }
  auto own = table.columns().begin();
  for (const Attributes::Column& column : other.columns())
  {
    std::visit([&](const auto& values)
      { visit(std::get<std::decay_t<decltype(values)>>(own->values), values, column.rule); },
      column.values);
    ++own;
  }
}

template <typename Item>
Item between(const Item& from, const Item& to, double fraction, Rule rule)
{
  if constexpr (std::is_floating_point_v<Item>)
  {
    if (rule != Rule::Label)
    {
      return static_cast<Item>(from + fraction * (double{ to } - from));
    }
  }
  if constexpr (std::is_same_v<Item, Eigen::Vector3f>)
  {
    const auto weight = static_cast<float>(fraction);
    if (rule == Rule::UnsignedDirection)
    {
      return ((1 - weight) * from + (from.dot(to) < 0 ? -weight : weight) * to).normalized();
    }
    if (rule != Rule::Label)
    {
      return from + weight * (to - from);
    }
  }
  return fraction <= 0.5 ? from : to;
}

} // namespace

void Attributes::remove(const char* name)
{
  columns_.remove_if([name](const Column& column) { return column.name == name; });
}

bool Attributes::has(const char* name) const
{
  return std::any_of(
    columns_.begin(), columns_.end(), [name](const Column& column) { return column.name == name; });
}

const Attributes::Column& Attributes::find(const char* name) const
{
  for (const Column& column : columns_)
  {
    if (column.name == name)
    {
      return column;
    }
  }
  throw std::logic_error(std::string("There is no attribute ") + name + ".");
}

Attributes Attributes::select(Rows rows) const
{
  Attributes selected;
  for (const Column& column : columns_)
  {
    selected.columns_.push_back({ column.name, column.rule, rowsOf(column.values, rows) });
  }
  return selected;
}

void Attributes::keep(Rows rows)
{
  for (Column& column : columns_)
  {
    column.values = rowsOf(column.values, rows);
  }
}

void Attributes::assign(Rows rows, const Attributes& from)
{
  forEachPair(
    *this, from, [&](auto& own, const auto& other, Rule) { assignRows(own, rows, other); });
}

void Attributes::takeColumnsOf(const Attributes& other)
{
  if (columns_.empty() && !other.columns_.empty())
  {
    *this = other.select({});
  }
}

void Attributes::append(const Attributes& more)
{
  takeColumnsOf(more);
  forEachPair(*this, more, [](auto& own, const auto& other, Rule) { appendRows(own, other); });
}

void Attributes::appendRow(const Attributes& from, std::size_t row)
{
  takeColumnsOf(from);
  forEachPair(
    *this, from, [row](auto& own, const auto& other, Rule) { own.push_back(other[row]); });
}

void Attributes::blend(
  std::size_t row, const Attributes& towards, std::size_t towardsRow, double fraction)
{
  forEachPair(*this, towards,
    [&](auto& own, const auto& other, Rule rule)
    { own[row] = between(own[row], other[towardsRow], fraction, rule); });
}

void Attributes::turn(const Mat3& matrix, std::size_t firstRow, std::size_t count)
{
  for (Column& column : columns_)
  {
    auto* vectors = std::get_if<std::vector<Eigen::Vector3f>>(&column.values);
    const bool turns = column.rule == Rule::Vector || column.rule == Rule::UnsignedDirection;
    for (std::size_t row = firstRow; vectors && turns && row < firstRow + count; ++row)
    {
      const Vec3 turned = matrix * (*vectors)[row].cast<double>();
      (*vectors)[row] = (column.rule == Rule::Vector ? turned : turned.normalized()).cast<float>();
    }
  }
}

} // namespace ridgelcs
