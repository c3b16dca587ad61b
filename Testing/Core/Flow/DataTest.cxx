// Attributes, options and what passes between ranks.

#include "Advection/Particle.h"
#include "Base/Options.h"
#include "Parallel/Serialization.h"
#include "Prepare/Prepare.h"

#include <gtest/gtest.h>

#include <map>
#include <memory>

namespace ridgelcs
{
namespace
{

using Vector = Eigen::Vector3f;

struct WithPointer
{
  int number;
  const int* pointer;
};

struct DeepPointer
{
  Vec3 point;
  std::array<std::optional<WithPointer>, 2> inner;
};

class Opaque
{
public:
  int number() const { return number_; }

private:
  int number_ = 0;
};

// Archive copies bytes only where this holds, and refuses to compile for the rest of these.
static_assert(isPlainData<Particle> && isPlainData<CoordinateSystem> && isPlainData<Cell>);
static_assert(!isPlainData<int*> && !isPlainData<WithPointer> && !isPlainData<DeepPointer>);
static_assert(!isPlainData<std::string> && !isPlainData<Summary> && !isPlainData<Eigen::VectorXd>);
static_assert(!isPlainData<std::unique_ptr<int>> && !isPlainData<std::map<int, int>>);
static_assert(!isPlainData<Span<int>> && !isPlainData<Opaque>);

constexpr AttributeKey<float> heat{ "Heat", Rule::Scalar };
constexpr AttributeKey<Vector> wind{ "Wind", Rule::Vector };
constexpr AttributeKey<Vector> axis{ "Axis", Rule::UnsignedDirection };
constexpr AttributeKey<std::int32_t> label{ "Label", Rule::Label };

Attributes twoRows()
{
  Attributes table;
  table.add(heat, { 1, 5 });
  table.add(wind, { Vector(4, 0, 0), Vector(-4, 8, 0) });
  table.add(axis, { Vector(1, 0, 0), Vector(-0.6F, -0.8F, 0) });
  table.add(label, { 7, 9 });
  return table;
}

TEST(Attributes, AreInterpolatedEachByItsRule)
{
  Attributes table = twoRows();
  table.appendRow(table, 0);
  table.blend(2, table, 1, 0.25);
  EXPECT_EQ(table[heat][2], 2);
  EXPECT_EQ(table[wind][2], Vector(2, 2, 0));
  EXPECT_TRUE(table[axis][2].isApprox(Vector(0.9F, 0.2F, 0).normalized()));
  EXPECT_EQ(table[label][2], 7);
  table.blend(2, table, 1, 0.75);
  EXPECT_EQ(table[label][2], 9);
}

TEST(Attributes, OnlyVectorsAndDirectionsTurn)
{
  Attributes table = twoRows();
  table.turn(Eigen::AngleAxisd(pi / 2, Vec3::UnitZ()).toRotationMatrix(), 0, 1);
  EXPECT_TRUE(table[wind][0].isApprox(Vector(0, 4, 0)));
  EXPECT_TRUE(table[axis][0].isApprox(Vector(0, 1, 0)));
  EXPECT_EQ(table[wind][1], twoRows()[wind][1]);
  EXPECT_EQ(table[heat], twoRows()[heat]);
}

TEST(Attributes, RowsKeepAllTheirColumnsOnTheWayToAnotherRank)
{
  const std::vector<std::int32_t> reversed{ 1, 0 };
  Attributes sent = twoRows().select(reversed);
  Attributes received;
  received.append(unpack<Attributes>(pack(sent)));
  EXPECT_EQ(received[label], std::vector<std::int32_t>({ 9, 7 }));
  received.assign(reversed, sent);
  const Attributes original = twoRows();
  EXPECT_TRUE(std::equal(received.columns().begin(), received.columns().end(),
    original.columns().begin(), original.columns().end(), areEqual<Attributes::Column>));

  sent.remove(heat.name);
  EXPECT_THROW(received.append(sent), std::logic_error);
}

TEST(Serialization, TakesEveryMemberOfAStructUnasked)
{
  Summary summary;
  summary.coordinates.polarRims[1] = 85;
  summary.arrayName = "U";
  summary.warnings = { "one", "", "three" };
  summary.substitutedTime = 2.5;
  const auto copy = unpack<Summary>(pack(summary));
  EXPECT_EQ(copy.coordinates.polarRims[1], 85);
  EXPECT_EQ(copy.arrayName, "U");
  EXPECT_EQ(copy.warnings, summary.warnings);
  EXPECT_EQ(copy.substitutedTime, 2.5);
}

/// Calls `visit()` with each number or text in turn changed, however deep it lies.
template <typename T, typename Visit>
void changeEach(T& value, const Visit& visit)
{
  if constexpr (std::is_aggregate_v<T>)
  {
    std::apply([&](auto&... members) { (changeEach(members, visit), ...); }, membersOf(value));
  }
  else
  {
    const T before = value;
    if constexpr (std::is_same_v<T, std::string>)
    {
      value += "x";
    }
    else
    {
      value = before == T() ? T(1) : T();
    }
    visit();
    value = before;
  }
}

TEST(Options, DifferWhereAnyMemberDoes)
{
  FlowOptions options;
  int changes = 0;
  changeEach(options,
    [&]
    {
      EXPECT_FALSE(areEqual(options, FlowOptions())) << changes;
      ++changes;
    });
  EXPECT_GE(changes, 35); // As many as version 1.0 had.
  EXPECT_TRUE(areEqual(options, FlowOptions()));
}

} // namespace
} // namespace ridgelcs
