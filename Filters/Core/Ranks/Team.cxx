#include "Ranks/Team.h"

#include "Base/Error.h"

namespace ridgelcs
{

Team& Team::alone()
{
  static Team team;
  return team;
}

void Team::run(Communicator& communicator, const std::function<void()>& work)
{
  communicator_ = &communicator;
  failureIsShared_ = false;
  rounds_ = bytesSent_ = 0;
  std::string failure;
  try
  {
    work();
  }
  catch (const std::bad_alloc&)
  {
    failure = "There is not enough memory. Lower the Resolution or Memory Limit, raise the "
              "Threshold, or sample smaller bounds.";
  }
  catch (const std::exception& error)
  {
    if (failureIsShared_)
    {
      throw;
    }
    failure = error.what();
  }
  settle(failure);
}

void Team::settle(const std::string& failure)
{
  for (const Bytes& bytes : communicator_->allGather(Bytes(failure.begin(), failure.end())))
  {
    if (!bytes.empty())
    {
      failureIsShared_ = true;
      const std::string first(bytes.begin(), bytes.end());
      if (first == Aborted().what())
      {
        throw Aborted();
      }
      throw Error("", first);
    }
  }
}

void Team::agree()
{
  settle({});
}

std::vector<Bytes> Team::allGatherBytes(Bytes mine)
{
  agree();
  ++rounds_;
  bytesSent_ += static_cast<std::int64_t>(mine.size()) * (size() - 1);
  return communicator_->allGather(std::move(mine));
}

std::vector<Bytes> Team::exchangeBytes(std::vector<Bytes> outgoing)
{
  agree();
  ++rounds_;
  for (const Bytes& bytes : outgoing)
  {
    bytesSent_ += static_cast<std::int64_t>(bytes.size());
  }
  return communicator_->exchange(std::move(outgoing));
}

void Team::broadcastBytes(Bytes& bytes)
{
  agree();
  ++rounds_;
  bytesSent_ += static_cast<std::int64_t>(bytes.size()) * (size() - 1);
  communicator_->broadcast(bytes);
}

} // namespace ridgelcs
