// What the wall remembers from step to step. It is written with the field, in the mesh's axes
// and units, so that decomposing, mapping and restarting carry it along.

#ifndef riblets_wallState_H
#define riblets_wallState_H

#include "../host/hostVersions.H"

namespace Foam
{
namespace riblets
{

//- A name that ends in 0 belongs to the step before. wallStress is only for reading out.
//  cellChange is the last step's change in the velocity of the wall's cells. The patch's value is
//  ownVelocity plus relativeValue, and all other velocities are relative to the wall too.
enum stateField
{
    SLIP, GROOVE_FLUX, WALL_STRESS, SLIP0, GROOVE_FLUX0, VALUE0, GRAD_P0, CELL_CHANGE,
    RELATIVE_VALUE, OWN_VELOCITY, STATE_FIELDS
};

const char* const stateNames[STATE_FIELDS] =
{
    "slip", "grooveFlux", "wallStress", "slip0", "grooveFlux0", "value0", "gradP0", "cellChange",
    "relativeValue", "ownVelocity"
};

typedef FixedList<vectorField, STATE_FIELDS> wallState;

inline wallState stateAtRest(const label faces)
{
    return wallState(vectorField(faces, Zero));
}

}
}

#endif
