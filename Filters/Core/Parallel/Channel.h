#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace ridgelcs
{

using Bytes = std::vector<char>;

/// What a rank knows of an exchange before it starts.
struct Arrivals
{
  int parcels = 0;            ///< That come to this rank.
  std::int64_t bytes = 0;     ///< In all of those.
  std::int64_t mostBytes = 0; ///< That come to any rank.
};

/// The collective calls that the engine needs, on bytes. This class is a single rank on its own;
/// the VTK module derives one that passes the calls to ParaView's controller.
class Channel
{
public:
  virtual ~Channel() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  /// Place by place, the sums of all ranks' numbers. All must bring as many.
  virtual std::vector<std::int64_t> sum(std::vector<std::int64_t> mine) { return mine; }
  /// Every rank's bytes, in order of rank, on every rank. All ranks know their lengths.
  virtual std::vector<Bytes> allGatherV(Bytes mine, const std::vector<std::int64_t>& /*lengths*/)
  {
    std::vector<Bytes> all;
    all.push_back(std::move(mine));
    return all;
  }
  /// Sends `outgoing[r]` to rank r unless it is empty, and returns what each rank sent here. A rank
  /// talks to its partners alone, so a `sum` must come between one exchange and the next.
  virtual std::vector<Bytes> exchange(std::vector<Bytes> outgoing, const Arrivals& /*arrivals*/)
  {
    return outgoing;
  }
  /// Replaces `bytes` with those of rank 0. All ranks know how many those are.
  virtual void broadcast(Bytes& /*bytes*/, std::int64_t /*length*/) {}

  /// As `allGatherV`, where the lengths are not known yet.
  std::vector<Bytes> allGather(Bytes mine)
  {
    std::vector<std::int64_t> lengths(size());
    lengths[rank()] = static_cast<std::int64_t>(mine.size());
    return allGatherV(std::move(mine), sum(std::move(lengths)));
  }
};

} // namespace ridgelcs
