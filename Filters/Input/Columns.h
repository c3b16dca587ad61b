#pragma once

#include "Input/Parts.h"

namespace ridgelcs
{

/// Fills a closed surface of any shape, whose triangles turn anticlockwise from outside, with
/// parallel columns that run from one triangle to the next. The new nodes lie on the triangles and
/// take their values. Returns false, with nothing added, if the surface passes through itself.
bool splitIntoColumns(Block& block, const std::vector<Triangle>& surface, Parts& parts);

} // namespace ridgelcs
