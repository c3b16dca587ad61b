#pragma once

#include <cstdint>
#include <vector>

namespace ridgelcs
{

using Bytes = std::vector<char>;

/// The collective calls that the engine needs, on bytes. This class is a single rank on its own;
/// the VTK module derives one that passes the calls to ParaView's controller.
class Channel
{
public:
  virtual ~Channel() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  /// Every rank's bytes, in order of rank, on every rank.
  virtual std::vector<Bytes> allGather(Bytes mine) { return only(std::move(mine)); }
  /// Sends `outgoing[r]` to rank r, and returns what each rank sent here. Any may be empty.
  virtual std::vector<Bytes> exchange(std::vector<Bytes> outgoing) { return outgoing; }
  /// Replaces `bytes` with those of rank 0.
  virtual void broadcast(Bytes& /*bytes*/) {}

private:
  static std::vector<Bytes> only(Bytes bytes)
  {
    std::vector<Bytes> all;
    all.push_back(std::move(bytes));
    return all;
  }
};

} // namespace ridgelcs
