// The cases that ribletWall must refuse, and those where its result needs a warning.

#ifndef riblets_caseChecks_H
#define riblets_caseChecks_H

#include "../surface/ribletSurface.H"
#include "wallSettings.H"
#include "wallState.H"

namespace Foam
{
namespace riblets
{

//- The pressure that the solver solves for. Stop unless the wall can be coupled to it.
const volScalarField& solvedPressure(const fvPatch& patch, const wallSettings& settings);

//- Stop for a fluid or a layout that the wall cannot hold
void checkCase(const fvPatch& patch, const wallSettings& settings, const ribletSurface& surface);

//- The reasons to distrust the wall's present result, a sentence each.
//  All processors must call this together.
stringList doubts
(
    const fvPatch& patch,
    const wallSettings& settings,
    const ribletSurface& surface,
    const wallState& state
);

//- Print one of them in a frame
void announce(const fvPatch& patch, const string& doubt);

}
}

#endif
