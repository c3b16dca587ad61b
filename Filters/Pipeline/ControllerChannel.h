#pragma once

#include "Parallel/Channel.h"

#include <memory>

class vtkMultiProcessController;

namespace ridgelcs
{

/// The engine's collective calls, made through VTK's controller and DIY. Messages may be of any
/// length.
class ControllerChannel : public Channel
{
public:
  explicit ControllerChannel(vtkMultiProcessController& controller);
  ~ControllerChannel() override;

  int rank() const override;
  int size() const override;
  std::vector<std::int64_t> sum(std::vector<std::int64_t> mine) override;
  std::vector<Bytes> allGatherV(Bytes mine, const std::vector<std::int64_t>& lengths) override;
  std::vector<Bytes> exchange(std::vector<Bytes> outgoing, const Arrivals& arrivals) override;
  void broadcast(Bytes& bytes, std::int64_t length) override;

private:
  struct Diy;

  std::vector<Bytes> exchangeSmall(std::vector<Bytes> outgoing, const Arrivals& arrivals);
  std::vector<Bytes> exchangeLarge(std::vector<Bytes> outgoing, const Arrivals& arrivals);
  /// Makes room for a transfer. If any rank has none for a large one, all of them throw.
  void resize(
    std::vector<Bytes>& buffers, const std::vector<std::int64_t>& lengths, std::int64_t largest);
  void broadcastFrom(int root, Bytes& bytes);

  vtkMultiProcessController& controller_;
  std::unique_ptr<Diy> diy_;
};

} // namespace ridgelcs
