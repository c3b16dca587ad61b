#pragma once

#include "Prepare/MeshPart.h"

/// How the cells of an unstructured mesh pass between ranks, with their nodes and values.
namespace ridgelcs
{

/// Lists of cells, each in ascending order.
using CellLists = std::vector<std::vector<std::int32_t>>;

/// Throws if a mesh of cells has too many points or cells to number.
void checkItemCount(std::size_t items);

/// Each list's cells, with the nodes that they use, in no order.
std::vector<MeshPart> parcelsOf(const MeshPart& part, const CellLists& lists);

/// With its nodes in order of number, and only one of each number.
MeshPart sorted(MeshPart parcel);

/// Sends the cells `lists[r]` to rank r, and gives all that came here. It is collective. The part
/// is let go before the others' cells arrive.
MeshPart scatter(MeshPart part, const CellLists& lists);

} // namespace ridgelcs
