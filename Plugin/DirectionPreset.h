#pragma once

namespace ridgelcs
{

/// Adds the colour preset "LCS Direction": blue where ridges repel, red where they attract.
void offerDirectionPreset();

} // namespace ridgelcs
