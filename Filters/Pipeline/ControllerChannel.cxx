#include "Pipeline/ControllerChannel.h"

#include "Base/Error.h"
#include "Base/Span.h"
#include "Parallel/Serialization.h"

#include <vtkDIYUtilities.h>
#include <vtkMultiProcessController.h>

#include <algorithm>
#include <functional>
#include <numeric>

/// Lets DIY pass a part of a buffer where it lies.
namespace diy::mpi::detail
{

template <>
struct is_mpi_datatype<ridgelcs::Span<char>> : is_mpi_datatype<char>
{
};

template <>
struct mpi_datatype<ridgelcs::Span<char>> : mpi_datatype<char>
{
  static void* address(const ridgelcs::Span<char>& part) { return part.data(); }
  static int count(const ridgelcs::Span<char>& part) { return static_cast<int>(part.size()); }
};

} // namespace diy::mpi::detail

namespace ridgelcs
{
namespace
{

/// Past this, a transfer is worth an extra round of messages, and not worth a second copy.
constexpr std::int64_t largeTransfer = std::int64_t{ 1 } << 24;
/// MPI counts in 32 bits.
constexpr std::size_t longestMessage = std::size_t{ 1 } << 30;
constexpr int exchangeTag = 20100;

void require(int succeeded)
{
  if (!succeeded)
  {
    throw Error("A message between ranks failed. Look for MPI's own report.");
  }
}

std::vector<Span<char>> partsOf(Bytes& bytes)
{
  std::vector<Span<char>> parts;
  for (std::size_t done = 0; done < bytes.size(); done += longestMessage)
  {
    parts.emplace_back(bytes.data() + done, std::min(longestMessage, bytes.size() - done));
  }
  return parts;
}

void startSending(const diy::mpi::communicator& ranks, std::vector<Bytes>& outgoing,
  std::vector<diy::mpi::request>& requests)
{
  for (int to = 0; to < ranks.size(); ++to)
  {
    for (const Span<char>& part : partsOf(outgoing[to]))
    {
      requests.push_back(ranks.isend(to, exchangeTag, part));
    }
  }
}

void waitFor(std::vector<diy::mpi::request>& requests)
{
  for (diy::mpi::request& request : requests)
  {
    request.wait();
  }
}

} // namespace

struct ControllerChannel::Diy
{
  diy::mpi::communicator ranks;
};

ControllerChannel::ControllerChannel(vtkMultiProcessController& controller)
  : controller_(controller)
  , diy_(std::make_unique<Diy>(Diy{ vtkDIYUtilities::GetCommunicator(&controller) }))
{
}

ControllerChannel::~ControllerChannel() = default;

int ControllerChannel::rank() const
{
  return controller_.GetLocalProcessId();
}

int ControllerChannel::size() const
{
  return controller_.GetNumberOfProcesses();
}

std::vector<std::int64_t> ControllerChannel::sum(std::vector<std::int64_t> mine)
{
  std::vector<std::int64_t> sums(mine.size());
  // Where VTK is built with assertions, its controller would put a barrier first.
  diy::mpi::all_reduce(diy_->ranks, mine, sums, std::plus<std::int64_t>());
  return sums;
}

std::vector<Bytes> ControllerChannel::allGatherV(
  Bytes mine, const std::vector<std::int64_t>& lengths)
{
  const std::int64_t total = std::accumulate(lengths.begin(), lengths.end(), std::int64_t{ 0 });
  std::vector<Bytes> all(size());
  if (total > largeTransfer)
  {
    all[rank()] = std::move(mine);
    resize(all, lengths, total);
    for (int root = 0; root < size(); ++root)
    {
      broadcastFrom(root, all[root]);
    }
  }
  else if (total > 0)
  {
    std::vector<vtkIdType> counts(lengths.begin(), lengths.end());
    std::vector<vtkIdType> offsets(size() + 1);
    std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
    Bytes joined(total);
    require(controller_.AllGatherV(
      mine.data(), joined.data(), counts[rank()], counts.data(), offsets.data()));
    for (int sender = 0; sender < size(); ++sender)
    {
      all[sender].assign(joined.begin() + offsets[sender], joined.begin() + offsets[sender + 1]);
    }
  }
  return all;
}

std::vector<Bytes> ControllerChannel::exchange(
  std::vector<Bytes> outgoing, const Arrivals& arrivals)
{
  return arrivals.mostBytes > largeTransfer ? exchangeLarge(std::move(outgoing), arrivals)
                                            : exchangeSmall(std::move(outgoing), arrivals);
}

/// Takes parcels as they come, into room that would hold them all.
std::vector<Bytes> ControllerChannel::exchangeSmall(
  std::vector<Bytes> outgoing, const Arrivals& arrivals)
{
  std::vector<diy::mpi::request> requests;
  startSending(diy_->ranks, outgoing, requests);

  std::vector<Bytes> incoming(size());
  Bytes room(arrivals.bytes);
  for (int left = arrivals.parcels; left > 0; --left)
  {
    Span<char> whole(room);
    const diy::mpi::status status = diy_->ranks.recv(diy::mpi::any_source, exchangeTag, whole);
    Bytes& parcel = incoming[status.source()];
    if (arrivals.parcels == 1)
    {
      parcel.swap(room);
    }
    else
    {
      parcel.assign(room.begin(), room.begin() + status.count<char>());
    }
  }
  waitFor(requests);
  return incoming;
}

/// Sends the lengths ahead, so that each parcel can be received where it is to stay.
std::vector<Bytes> ControllerChannel::exchangeLarge(
  std::vector<Bytes> outgoing, const Arrivals& arrivals)
{
  std::vector<Bytes> notices(size());
  for (int to = 0; to < size(); ++to)
  {
    auto length = static_cast<std::int64_t>(outgoing[to].size());
    notices[to] = length > 0 ? pack(length) : Bytes();
  }
  notices = exchangeSmall(std::move(notices),
    { arrivals.parcels, arrivals.parcels * std::int64_t{ sizeof(std::int64_t) } });
  std::vector<std::int64_t> lengths(size());
  std::transform(notices.begin(), notices.end(), lengths.begin(), unpack<std::int64_t>);
  std::vector<Bytes> incoming(size());
  resize(incoming, lengths, arrivals.mostBytes); // No rank passes this until all have the lengths.

  std::vector<diy::mpi::request> requests;
  for (int from = 0; from < size(); ++from)
  {
    for (Span<char>& part : partsOf(incoming[from]))
    {
      requests.push_back(diy_->ranks.irecv(from, exchangeTag, part));
    }
  }
  startSending(diy_->ranks, outgoing, requests);
  waitFor(requests);
  return incoming;
}

void ControllerChannel::broadcast(Bytes& bytes, std::int64_t length)
{
  std::vector<Bytes> buffers(1);
  buffers[0].swap(bytes);
  resize(buffers, { length }, length);
  bytes.swap(buffers[0]);
  broadcastFrom(0, bytes);
}

void ControllerChannel::resize(
  std::vector<Bytes>& buffers, const std::vector<std::int64_t>& lengths, std::int64_t largest)
{
  const auto allocate = [&]
  {
    for (std::size_t index = 0; index < buffers.size(); ++index)
    {
      buffers[index].resize(lengths[index]);
    }
  };
  if (largest <= largeTransfer)
  {
    allocate();
    return;
  }

  int failed = 0;
  try
  {
    allocate();
  }
  catch (const std::bad_alloc&)
  {
    failed = 1;
  }
  if (sum({ failed }).front() > 0)
  {
    throw Error("A rank ran out of memory while the ranks passed ", roughly(largest / 1e6),
      " MB. Set Distribution to Partition, lower Resolution, or use more nodes.");
  }
}

void ControllerChannel::broadcastFrom(int root, Bytes& bytes)
{
  for (const Span<char>& part : partsOf(bytes))
  {
    require(controller_.Broadcast(part.data(), static_cast<vtkIdType>(part.size()), root));
  }
}

} // namespace ridgelcs
