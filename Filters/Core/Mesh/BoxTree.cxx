#include "Mesh/BoxTree.h"

#include "Base/Threads.h"

#include <algorithm>

namespace ridgelcs
{
namespace
{

std::size_t leafCount(std::size_t items)
{
  constexpr std::size_t mostPerLeaf = 6;
  std::size_t leaves = 1;
  while (leaves * mostPerLeaf < items)
  {
    leaves *= 2;
  }
  return leaves;
}

constexpr std::size_t grain = 4096;

} // namespace

BoxTree::Order BoxTree::arrange(std::size_t count, const BoxOf& boxOf)
{
  struct Item
  {
    Eigen::Vector3f centre;
    std::int32_t number;
  };
  std::vector<Item> items(count);
  const Vec3 origin = count > 0 ? boxOf(0).min() : Vec3::Zero();
  forEachIndex(count, grain,
    [&](std::size_t index)
    {
      const auto number = static_cast<std::int32_t>(index);
      items[index] = { (boxOf(number).center() - origin).cast<float>(), number };
    });

  for (std::size_t ranges = 1; ranges < leafCount(count); ranges *= 2)
  {
    const auto halve = [&](std::size_t range)
    {
      Item* first = items.data() + rangeStart(range, ranges, count);
      Item* middle = items.data() + rangeStart(2 * range + 1, 2 * ranges, count);
      Item* last = items.data() + rangeStart(range + 1, ranges, count);
      Eigen::AlignedBox3f spread;
      std::for_each(first, last, [&](const Item& item) { spread.extend(item.centre); });
      int axis = 0;
      spread.sizes().maxCoeff(&axis);
      std::nth_element(first, middle, last,
        [axis](const Item& a, const Item& b) { return a.centre[axis] < b.centre[axis]; });
    };
    forEachIndex(ranges, 1 + ranges * grain / count, halve);
  }

  auto order = std::make_shared<std::vector<std::int32_t>>(count);
  std::transform(
    items.begin(), items.end(), order->begin(), [](const Item& item) { return item.number; });
  return order;
}

std::size_t BoxTree::bytesFor(std::size_t count)
{
  return 2 * leafCount(count) * sizeof(Box);
}

BoxTree::BoxTree(Order order, const BoxOf& boxOf)
  : order_(std::move(order))
  , boxes_(fit(*order_, boxOf))
{
}

std::vector<Box> BoxTree::fit(const std::vector<std::int32_t>& order, const BoxOf& boxOf)
{
  const std::size_t count = order.size();
  if (count == 0)
  {
    return {};
  }
  const std::size_t leaves = leafCount(count);
  std::vector<Box> boxes(2 * leaves);
  parallelFor(leaves, grain,
    [&](std::size_t begin, std::size_t end)
    {
      for (std::size_t leaf = begin; leaf < end; ++leaf)
      {
        const std::size_t last = rangeStart(leaf + 1, leaves, count);
        for (std::size_t at = rangeStart(leaf, leaves, count); at < last; ++at)
        {
          boxes[leaves + leaf].extend(boxOf(order[at]));
        }
      }
    });
  for (std::size_t node = leaves - 1; node > 0; --node)
  {
    boxes[node] = boxes[2 * node].merged(boxes[2 * node + 1]);
  }
  return boxes;
}

std::int32_t BoxTree::guess(const Vec3& point) const
{
  std::int32_t item = -1;
  guess({ &point, 1 }, &item);
  return item;
}

void BoxTree::guess(Span<const Vec3> points, std::int32_t* items) const
{
  const auto excess = [&](std::size_t node, const Vec3& point)
  { return (boxes_[node].min() - point).cwiseMax(point - boxes_[node].max()).maxCoeff(); };
  const std::size_t leaves = boxes_.size() / 2;
  // Until the end, each is the number of a box within its level.
  std::fill_n(items, points.size(), 0);
  for (std::size_t level = 2; level <= leaves; level *= 2)
  {
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      const std::size_t left = level + 2 * static_cast<std::size_t>(items[i]);
      items[i] = 2 * items[i] + (excess(left + 1, points[i]) < excess(left, points[i]) ? 1 : 0);
    }
  }
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    const std::size_t middle = 2 * static_cast<std::size_t>(items[i]) + 1;
    items[i] = leaves > 0 && excess(1, points[i]) <= 0
                 ? (*order_)[rangeStart(middle, 2 * leaves, order_->size())]
                 : -1;
  }
}

PointTree::PointTree(std::vector<Vec3> points)
  : points_(std::move(points))
  , tree_(
      BoxTree::arrange(points_.size(), [this](std::int32_t item) { return Box(points_[item]); }),
      [this](std::int32_t item) { return Box(points_[item]); })
{
}

std::int32_t PointTree::nearest(
  const Vec3& point, double reach, const std::function<bool(std::int32_t)>& accept) const
{
  std::int32_t best = -1;
  double reachSquared = reach * reach;
  tree_.visitNear(point, reachSquared,
    [&](std::int32_t number)
    {
      const double squared = (points_[number] - point).squaredNorm();
      const bool winsTie = squared == reachSquared && (best < 0 || number < best);
      if ((squared < reachSquared || winsTie) && (!accept || accept(number)))
      {
        best = number;
        reachSquared = squared;
      }
    });
  return best;
}

} // namespace ridgelcs
