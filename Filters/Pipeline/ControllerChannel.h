#pragma once

#include "Parallel/Channel.h"

#include <vtkType.h>

#include <memory>

class vtkMultiProcessController;

namespace ridgelcs
{

/// The engine's collective calls, made through VTK's controller and DIY. Messages may be of any
/// length.
class ControllerChannel : public Channel
{
public:
  /// The ranks of VTK's global controller, or a single rank where there is none.
  static std::unique_ptr<Channel> global();

  explicit ControllerChannel(vtkMultiProcessController& controller);

  int rank() const override;
  int size() const override;
  std::vector<Bytes> allGather(Bytes mine) override;
  std::vector<Bytes> exchange(std::vector<Bytes> outgoing) override;
  void broadcast(Bytes& bytes) override;

private:
  /// Makes room for a transfer. If any rank has none for a large one, all of them throw.
  void resize(
    std::vector<Bytes>& buffers, const std::vector<vtkIdType>& lengths, vtkIdType largest);
  void broadcastFrom(int root, Bytes& bytes);

  vtkMultiProcessController& controller_;
};

} // namespace ridgelcs
