#pragma once

namespace ridgelcs
{

/// Adds the colour preset "LCS Direction", unsaved: blue where ridges repel, red where they
/// attract. Once a session has a tracker, or a reader of its output, the array Direction gets that
/// preset by default.
void offerDirectionPreset();

} // namespace ridgelcs
