#include "Pipeline/ControllerCommunicator.h"

#include "Base/Error.h"

#include <vtkCommunicator.h>
#include <vtkMultiProcessController.h>

#include <algorithm>
#include <cstring>
#include <numeric>

namespace ridgelcs
{
namespace
{

/// Past this, a transfer is worth an extra round of messages, and not worth a second copy.
constexpr vtkIdType largeTransfer = vtkIdType{ 1 } << 24;
/// MPI counts in 32 bits.
constexpr std::size_t longestMessage = std::size_t{ 1 } << 30;
constexpr int exchangeTag = 20100;

/// What one rank tells the others that it will send.
struct Notice
{
  vtkIdType receiver;
  vtkIdType length;
};

void require(int succeeded)
{
  if (!succeeded)
  {
    throw Error("A message between ranks failed. Look for MPI's own report.");
  }
}

template <typename Transfer>
void inParts(Bytes& bytes, const Transfer& transfer)
{
  for (std::size_t done = 0; done < bytes.size(); done += longestMessage)
  {
    const auto length = static_cast<vtkIdType>(std::min(longestMessage, bytes.size() - done));
    require(transfer(bytes.data() + done, length));
  }
}

Bytes noticesOf(const std::vector<Bytes>& outgoing)
{
  std::vector<Notice> notices;
  for (std::size_t receiver = 0; receiver < outgoing.size(); ++receiver)
  {
    if (!outgoing[receiver].empty())
    {
      notices.push_back(
        { static_cast<vtkIdType>(receiver), static_cast<vtkIdType>(outgoing[receiver].size()) });
    }
  }
  const auto* first = reinterpret_cast<const char*>(notices.data());
  return { first, first + notices.size() * sizeof(Notice) };
}

} // namespace

std::unique_ptr<Communicator> ControllerCommunicator::global()
{
  vtkMultiProcessController* controller = vtkMultiProcessController::GetGlobalController();
  if (controller && controller->GetNumberOfProcesses() > 1)
  {
    return std::make_unique<ControllerCommunicator>(*controller);
  }
  return std::make_unique<Communicator>();
}

ControllerCommunicator::ControllerCommunicator(vtkMultiProcessController& controller)
  : controller_(controller)
{
}

int ControllerCommunicator::rank() const
{
  return controller_.GetLocalProcessId();
}

int ControllerCommunicator::size() const
{
  return controller_.GetNumberOfProcesses();
}

std::vector<Bytes> ControllerCommunicator::allGather(Bytes mine)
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

std::vector<Bytes> ControllerCommunicator::exchange(std::vector<Bytes> outgoing)
{
  std::vector<Bytes> incoming(size());
  incoming[rank()].swap(outgoing[rank()]);

  std::vector<vtkIdType> lengths(size());
  lengths[rank()] = static_cast<vtkIdType>(incoming[rank()].size());
  vtkIdType total = 0;
  const std::vector<Bytes> notices = allGather(noticesOf(outgoing));
  for (int sender = 0; sender < size(); ++sender)
  {
    for (std::size_t at = 0; at < notices[sender].size(); at += sizeof(Notice))
    {
      Notice notice{};
      std::memcpy(&notice, &notices[sender][at], sizeof(Notice));
      total += notice.length;
      if (notice.receiver == rank())
      {
        lengths[sender] = notice.length;
      }
    }
  }
  resize(incoming, lengths, total);

  // In each round the ranks pair off, and the lower of a pair sends first, so none waits in a ring.
  for (int round = 0; round < size(); ++round)
  {
    const int partner = (round + size() - rank()) % size();
    const auto send = [&](const char* part, vtkIdType length)
    { return controller_.Send(part, length, partner, exchangeTag); };
    const auto receive = [&](char* part, vtkIdType length)
    { return controller_.Receive(part, length, partner, exchangeTag); };
    if (rank() < partner)
    {
      inParts(outgoing[partner], send);
      inParts(incoming[partner], receive);
    }
    else if (rank() > partner)
    {
      inParts(incoming[partner], receive);
      inParts(outgoing[partner], send);
    }
    outgoing[partner] = Bytes();
  }
  return incoming;
}

void ControllerCommunicator::broadcast(Bytes& bytes)
{
  auto length = static_cast<vtkIdType>(bytes.size());
  require(controller_.Broadcast(&length, 1, 0));
  std::vector<Bytes> buffers(1);
  buffers[0].swap(bytes);
  resize(buffers, { length }, length);
  bytes.swap(buffers[0]);
  broadcastFrom(0, bytes);
}

void ControllerCommunicator::resize(
  std::vector<Bytes>& buffers, const std::vector<vtkIdType>& lengths, vtkIdType transferred)
{
  const auto allocate = [&]
  {
    for (std::size_t index = 0; index < buffers.size(); ++index)
    {
      buffers[index].resize(lengths[index]);
    }
  };
  if (transferred <= largeTransfer)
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
    throw Error("A rank ran out of memory while the ranks passed ", roughly(transferred / 1e6),
      " MB. Set Distribution to Partition, lower Resolution, or use more nodes.");
  }
}

void ControllerCommunicator::broadcastFrom(int root, Bytes& bytes)
{
  inParts(
    bytes, [&](char* part, vtkIdType length) { return controller_.Broadcast(part, length, root); });
}

} // namespace ridgelcs
