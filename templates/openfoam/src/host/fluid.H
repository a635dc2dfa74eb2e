// What the case's dictionaries and fields say of its fluid and its turbulence.

#ifndef riblets_fluid_H
#define riblets_fluid_H

#include "hostVersions.H"

namespace Foam
{
namespace riblets
{

//- The field of kinematic viscosity that an incompressible solver uses, if it keeps one
const volScalarField* viscosityField(const fvMesh& mesh);

//- That field on the patch, or else the constant nu
scalarField viscosityOn(const fvPatch& patch);

//- Stop for a viscoelastic fluid, and warn of one whose viscosity varies with the shear
void checkRheology(const fvPatch& patch);

//- The name of the RAS or DES model, if there is one
word averagingModel(const fvMesh& mesh);

}
}

#endif
