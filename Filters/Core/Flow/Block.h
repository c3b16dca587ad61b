#pragma once

namespace ridgelcs
{

struct Block
{
};

} // namespace ridgelcs
