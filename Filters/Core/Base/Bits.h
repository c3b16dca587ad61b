#pragma once

#include <hwy/base.h>

#include <cstdint>

namespace ridgelcs
{

/// The place of the lowest bit that is set. The mask must not be 0.
HWY_INLINE int firstBit(std::uint64_t mask)
{
  return static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(mask));
}

} // namespace ridgelcs
