#include "Pipeline/ControllerChannel.h"

#include "Base/Error.h"
#include "Base/Span.h"

#include <vtkCommunicator.h>
#include <vtkDIYUtilities.h>
#include <vtkMultiProcessController.h>

#include <algorithm>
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
constexpr vtkIdType largeTransfer = vtkIdType{ 1 } << 24;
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

} // namespace

std::unique_ptr<Channel> ControllerChannel::global()
{
  vtkMultiProcessController* controller = vtkMultiProcessController::GetGlobalController();
  if (controller && controller->GetNumberOfProcesses() > 1)
  {
    return std::make_unique<ControllerChannel>(*controller);
  }
  return std::make_unique<Channel>();
}

ControllerChannel::ControllerChannel(vtkMultiProcessController& controller)
  : controller_(controller)
{
}

int ControllerChannel::rank() const
{
  return controller_.GetLocalProcessId();
}

int ControllerChannel::size() const
{
  return controller_.GetNumberOfProcesses();
}

std::vector<Bytes> ControllerChannel::allGather(Bytes mine)
{
  const auto length = static_cast<vtkIdType>(mine.size());
  std::vector<vtkIdType> lengths(size());
  require(controller_.AllGather(&length, lengths.data(), 1));
  std::vector<vtkIdType> offsets(size() + 1);
  std::partial_sum(lengths.begin(), lengths.end(), offsets.begin() + 1);
  const vtkIdType total = offsets.back();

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
    Bytes joined(total);
    require(
      controller_.AllGatherV(mine.data(), joined.data(), length, lengths.data(), offsets.data()));
    for (int sender = 0; sender < size(); ++sender)
    {
      all[sender].assign(joined.begin() + offsets[sender], joined.begin() + offsets[sender + 1]);
    }
  }
  return all;
}

std::vector<Bytes> ControllerChannel::exchange(std::vector<Bytes> outgoing)
{
  // Each rank hears how much to expect from each, and the longest that anybody sends.
  std::vector<vtkIdType> notices;
  const auto isShorter = [](const Bytes& a, const Bytes& b) { return a.size() < b.size(); };
  const Bytes& longest = *std::max_element(outgoing.begin(), outgoing.end(), isShorter);
  for (const Bytes& bytes : outgoing)
  {
    notices.push_back(static_cast<vtkIdType>(bytes.size()));
    notices.push_back(static_cast<vtkIdType>(longest.size()));
  }
  const diy::mpi::communicator ranks = vtkDIYUtilities::GetCommunicator(&controller_);
  std::vector<vtkIdType> heard(notices.size());
  diy::mpi::all_to_all(ranks, notices, heard, 2);
  std::vector<vtkIdType> lengths;
  for (std::size_t at = 0; at < heard.size(); at += 2)
  {
    lengths.push_back(heard[at]);
  }
  std::vector<Bytes> incoming(size());
  resize(incoming, lengths, *std::max_element(heard.begin(), heard.end()));

  std::vector<diy::mpi::request> requests;
  for (int other = 0; other < size(); ++other)
  {
    for (Span<char>& part : partsOf(incoming[other]))
    {
      requests.push_back(ranks.irecv(other, exchangeTag, part));
    }
    for (const Span<char>& part : partsOf(outgoing[other]))
    {
      requests.push_back(ranks.isend(other, exchangeTag, part));
    }
  }
  for (diy::mpi::request& request : requests)
  {
    request.wait();
  }
  return incoming;
}

void ControllerChannel::broadcast(Bytes& bytes)
{
  auto length = static_cast<vtkIdType>(bytes.size());
  require(controller_.Broadcast(&length, 1, 0));
  std::vector<Bytes> buffers(1);
  buffers[0].swap(bytes);
  resize(buffers, { length }, length);
  bytes.swap(buffers[0]);
  broadcastFrom(0, bytes);
}

void ControllerChannel::resize(
  std::vector<Bytes>& buffers, const std::vector<vtkIdType>& lengths, vtkIdType largest)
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
  int anyFailed = 0;
  require(controller_.AllReduce(&failed, &anyFailed, 1, vtkCommunicator::MAX_OP));
  if (anyFailed)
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
