#pragma once

#include "Ranks/Archive.h"

#include <functional>

namespace ridgelcs
{

/// The ranks of one execution, which succeed or fail together.
///
/// Every collective call opens by asking whether all ranks are well. A rank that has failed answers
/// that question once, from `run`, wherever the others have got to. So none waits for ever.
class Team
{
public:
  /// Calls `work` on every rank. If it throws on any, all throw the first such rank's Error, or
  /// Aborted. The other methods may only be used within it.
  void run(Communicator& communicator, const std::function<void()>& work);

  int rank() const { return communicator_->rank(); }
  int size() const { return communicator_->size(); }
  bool isRoot() const { return rank() == 0; }

  /// Throws if any rank has failed. Call it before code that makes collective calls of its own.
  void agree();

  std::vector<Bytes> allGatherBytes(Bytes mine);
  std::vector<Bytes> exchange(std::vector<Bytes> outgoing);

  template <typename T>
  std::vector<T> allGather(T mine)
  {
    std::vector<T> all;
    for (const Bytes& bytes : allGatherBytes(pack(mine)))
    {
      all.push_back(unpack<T>(bytes));
    }
    return all;
  }

  template <typename T>
  void broadcast(T& value)
  {
    if (size() > 1)
    {
      Bytes bytes = isRoot() ? pack(value) : Bytes();
      broadcastBytes(bytes);
      if (!isRoot())
      {
        value = unpack<T>(bytes);
      }
    }
  }

  /// Since `run` began.
  /// @{
  std::int64_t rounds() const { return rounds_; }
  std::int64_t bytesSent() const { return bytesSent_; }
  /// @}

private:
  void broadcastBytes(Bytes& bytes);
  void settle(const std::string& failure);

  Communicator* communicator_ = nullptr;
  bool failureIsShared_ = false;
  std::int64_t rounds_ = 0;
  std::int64_t bytesSent_ = 0;
};

} // namespace ridgelcs
