#pragma once

class vtkSMProxy;

namespace ridgelcs
{

/// If it shows one of the plugin's filters, makes curves easy to see, and hides solids.
void chooseDisplayDefaults(vtkSMProxy& display);

/// Has that done to each new display, but for those of a state file.
void offerDisplayDefaults();

} // namespace ridgelcs
