#include "Parallel/Communicator.h"

#include "Base/Error.h"
#include "Base/System.h"

#include <cstring>

namespace ridgelcs
{
namespace
{

/// The places that an opening has for votes.
constexpr std::size_t mostVotes = 3;

/// An exchange opens with the parcels for each rank counted in this unit, and their bytes below it.
constexpr std::int64_t oneParcel = std::int64_t{ 1 } << 42;

/// Keeps an item on a stack while it lives, however its scope is left.
template <typename Item>
class Stacked
{
public:
  Stacked(std::vector<Item>& stack, Item item)
    : stack_(stack)
  {
    stack.push_back(std::move(item));
  }
  ~Stacked() { stack_.pop_back(); }
  Stacked(const Stacked&) = delete;
  Stacked& operator=(const Stacked&) = delete;

private:
  std::vector<Item>& stack_;
};

/// Puts one parcel, and then its length, at the end of another.
void enclose(Bytes& parcel, const Bytes& enclosure)
{
  if (!parcel.empty() || !enclosure.empty())
  {
    std::size_t length = enclosure.size();
    const Bytes label = pack(length);
    parcel.reserve(parcel.size() + length + label.size());
    parcel.insert(parcel.end(), enclosure.begin(), enclosure.end());
    parcel.insert(parcel.end(), label.begin(), label.end());
  }
}

Bytes takeEnclosure(Bytes& parcel)
{
  const auto takeLast = [&](std::size_t count)
  {
    Bytes last(parcel.end() - static_cast<std::ptrdiff_t>(count), parcel.end());
    parcel.resize(parcel.size() - count);
    return last;
  };
  return parcel.empty() ? Bytes() : takeLast(unpack<std::size_t>(takeLast(sizeof(std::size_t))));
}

} // namespace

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
  open(std::vector<std::int64_t>(size()), failure);
}

void Communicator::agree()
{
  if (size() > 1)
  {
    openWith(0);
  }
}

bool Communicator::anyDuring(bool mine, const std::function<void()>& work)
{
  if (size() == 1)
  {
    work();
    return mine;
  }
  if (votes_.size() >= mostVotes && !votes_[votes_.size() - mostVotes].isCounted)
  {
    agree();
  }
  const Stacked vote(votes_, { mine, false });
  work();
  if (!votes_.back().isCounted)
  {
    agree();
  }
  return votes_.back().isAye;
}

void Communicator::inStep(std::size_t count, const std::function<void(std::size_t)>& work)
{
  bool hasMore = count > 0 || size() > 1;
  for (std::size_t number = 0; hasMore; ++number)
  {
    hasMore = anyDuring(number + 1 < count, [&] { work(number); });
  }
}

void Communicator::whileAny(const std::function<bool()>& isBusy, const std::function<void()>& work)
{
  for (bool goesOn = true; goesOn;)
  {
    const bool mine = isBusy();
    goesOn = (mine || size() > 1) && anyDuring(mine, work);
  }
}

int Communicator::ranksOnThisMachine()
{
  const std::vector<std::string> hosts = allGather(hostName());
  return static_cast<int>(std::count(hosts.begin(), hosts.end(), hosts[rank()]));
}

std::vector<Bytes> Communicator::allGatherSmall(const Bytes& mine)
{
  std::int64_t number = 0;
  std::memcpy(&number, mine.data(), mine.size());
  bytesSent_ += static_cast<std::int64_t>(mine.size()) * (size() - 1);
  std::vector<Bytes> all;
  for (std::int64_t theirs : openWith(number))
  {
    all.push_back(pack(theirs));
  }
  return all;
}

std::vector<Bytes> Communicator::allGatherBytes(Bytes mine)
{
  const auto length = static_cast<std::int64_t>(mine.size());
  bytesSent_ += length * (size() - 1);
  return channel_->allGatherV(std::move(mine), openWith(length));
}

std::vector<Bytes> Communicator::exchangeBytes(std::vector<Bytes> outgoing)
{
  if (enclosures_.empty() || enclosures_.back().haveGone)
  {
    return deliver(std::move(outgoing));
  }
  Enclosures& waiting = enclosures_.back();
  for (int to = 0; to < size(); ++to)
  {
    enclose(outgoing[to], waiting.parcels[to]);
  }
  std::vector<Bytes> incoming = deliver(std::move(outgoing));
  std::transform(incoming.begin(), incoming.end(), waiting.parcels.begin(), takeEnclosure);
  waiting.haveGone = true;
  return incoming;
}

std::vector<Bytes> Communicator::exchangeBytesDuring(
  std::vector<Bytes> outgoing, const std::function<void()>& work)
{
  if (size() == 1)
  {
    work();
    return outgoing;
  }
  const Stacked enclosures(enclosures_, { std::move(outgoing), false });
  work();
  std::vector<Bytes>& parcels = enclosures_.back().parcels;
  return enclosures_.back().haveGone ? std::move(parcels) : deliver(std::move(parcels));
}

std::vector<Bytes> Communicator::deliver(std::vector<Bytes> outgoing)
{
  std::vector<std::int64_t> notices(size());
  for (int to = 0; to < size(); ++to)
  {
    const auto length = static_cast<std::int64_t>(outgoing[to].size());
    notices[to] = length > 0 ? oneParcel + length : 0;
    bytesSent_ += length;
  }
  notices = open(std::move(notices));

  Arrivals arrivals{ static_cast<int>(notices[rank()] / oneParcel), notices[rank()] % oneParcel };
  for (const std::int64_t notice : notices)
  {
    arrivals.mostBytes = std::max(arrivals.mostBytes, notice % oneParcel);
  }
  return channel_->exchange(std::move(outgoing), arrivals);
}

void Communicator::broadcastBytes(Bytes& bytes)
{
  const auto length = static_cast<std::int64_t>(bytes.size());
  bytesSent_ += length * (size() - 1);
  channel_->broadcast(bytes, openWith(length).front());
}

/// Opens a round, and returns every rank's number.
std::vector<std::int64_t> Communicator::openWith(std::int64_t mine)
{
  std::vector<std::int64_t> numbers(size());
  numbers[rank()] = mine;
  return open(std::move(numbers));
}

/// Returns the sums of a number for each rank. Behind those go the votes, and then the failures.
std::vector<std::int64_t> Communicator::open(
  std::vector<std::int64_t> numbers, const std::string& failure)
{
  const auto uncounted =
    std::find_if(votes_.begin(), votes_.end(), [](const Vote& vote) { return !vote.isCounted; });
  numbers.resize(size() + mostVotes + 1);
  std::transform(uncounted, votes_.end(), numbers.begin() + size(), std::mem_fn(&Vote::isAye));
  numbers.back() = failure.empty() ? 0 : 1;

  ++rounds_;
  numbers = channel_->sum(std::move(numbers));
  if (numbers.back() > 0)
  {
    shareFailure(failure);
  }
  std::transform(numbers.begin() + size(), numbers.begin() + size() + (votes_.end() - uncounted),
    uncounted,
    [](std::int64_t ayes) {
      return Vote{ ayes > 0, true };
    });
  numbers.resize(size());
  return numbers;
}

void Communicator::shareFailure(const std::string& mine)
{
  failureIsShared_ = true;
  const std::vector<Bytes> all = channel_->allGather(Bytes(mine.begin(), mine.end()));
  const Bytes& bytes =
    *std::find_if(all.begin(), all.end(), [](const Bytes& theirs) { return !theirs.empty(); });
  const std::string first(bytes.begin(), bytes.end());
  if (first == Aborted().what())
  {
    throw Aborted();
  }
  throw Error("", first);
}

} // namespace ridgelcs
