#include "Surface/Ghosts.h"

#include <algorithm>
#include <stdexcept>

namespace ridgelcs
{

std::int32_t Ghosts::find(GlobalId name) const
{
  if (!isShared_)
  {
    return static_cast<std::int32_t>(name);
  }
  const GlobalId* end = names_.data() + ascending_;
  if (const GlobalId* found = std::lower_bound(names_.data(), end, name);
      found != end && *found == name)
  {
    return static_cast<std::int32_t>(found - names_.data());
  }
  const auto found = latecomers_.find(name);
  return found != latecomers_.end() ? found->second : -1;
}

void Ghosts::add(GlobalId name, int owner)
{
  if (!isShared_)
  {
    return;
  }
  if (ascending_ == names_.size() && (names_.empty() || name > names_.back()))
  {
    ++ascending_;
  }
  else
  {
    latecomers_[name] = static_cast<std::int32_t>(names_.size());
  }
  names_.push_back(name);
  owners_.push_back(owner);
}

void Ghosts::link()
{
  std::vector<std::vector<GlobalId>> wanted(communicator_->size());
  for (; linked_ < names_.size(); ++linked_)
  {
    if (!owns(linked_))
    {
      wanted[owners_[linked_]].push_back(names_[linked_]);
      ghosts_[owners_[linked_]].push_back(static_cast<std::int32_t>(linked_));
    }
  }
  wanted = communicator_->exchange(std::move(wanted));
  for (std::size_t rank = 0; rank < wanted.size(); ++rank)
  {
    for (const GlobalId name : wanted[rank])
    {
      if (originals_[rank].emplace_back(find(name)) < 0)
      {
        throw std::logic_error("The ranks disagree about the surface at their border. They may "
                               "have different processors or builds of RidgeLCS.");
      }
    }
  }
}

} // namespace ridgelcs
