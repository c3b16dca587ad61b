#include "Parallel/Communicator.h"

#include "Base/Error.h"
#include "Base/System.h"

namespace ridgelcs
{

Communicator& Communicator::alone()
{
  static Communicator communicator;
  return communicator;
}

void Communicator::run(Channel& channel, const std::function<void()>& work)
{
  channel_ = &channel;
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

void Communicator::settle(const std::string& failure)
{
  for (const Bytes& bytes : channel_->allGather(Bytes(failure.begin(), failure.end())))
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

void Communicator::agree()
{
  settle({});
}

int Communicator::ranksOnThisMachine()
{
  const std::vector<std::string> hosts = allGather(hostName());
  return static_cast<int>(std::count(hosts.begin(), hosts.end(), hosts[rank()]));
}

std::vector<Bytes> Communicator::allGatherBytes(Bytes mine)
{
  agree();
  ++rounds_;
  bytesSent_ += static_cast<std::int64_t>(mine.size()) * (size() - 1);
  return channel_->allGather(std::move(mine));
}

std::vector<Bytes> Communicator::exchangeBytes(std::vector<Bytes> outgoing)
{
  agree();
  ++rounds_;
  for (const Bytes& bytes : outgoing)
  {
    bytesSent_ += static_cast<std::int64_t>(bytes.size());
  }
  return channel_->exchange(std::move(outgoing));
}

void Communicator::broadcastBytes(Bytes& bytes)
{
  agree();
  ++rounds_;
  bytesSent_ += static_cast<std::int64_t>(bytes.size()) * (size() - 1);
  channel_->broadcast(bytes);
}

} // namespace ridgelcs
