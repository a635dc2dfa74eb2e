// What lies beyond each side of the wall's faces, which decides how the grooves end there.

#ifndef riblets_wallRim_H
#define riblets_wallRim_H

#include "../surface/wallEdges.H"

namespace Foam
{
namespace riblets
{

struct rimSide
{
    enum kinds
    {
        SOLID,      // an end face closes the grooves, unless the side is joined to another
        MIRROR,     // nothing passes, and there is no end face: symmetry, empty, wedge or slip
        INFLOW,     // open, at a given velocity
        PRESSURE,   // open, at a given pressure
        JUMP        // joined through cyclic patches, over which the pressure jumps
    };

    kinds kind = SOLID;

    //- The other patch's face on this side, or -1 if this processor does not have it
    label patch = -1, face = -1;

    bool isOpen() const { return kind == INFLOW || kind == PRESSURE; }

    //- For PRESSURE: the value on the side less that in the cell. For JUMP: what to add to the
    //  value beyond the side.
    static scalarField pressureSteps(const List<rimSide>& rim, const volScalarField& p);
};

//- For each of the edges' sides. All processors must call this together.
List<rimSide> rimOf
(
    const fvPatch& wall,
    const wallEdges& edges,
    const volVectorField& U,
    const volScalarField& p
);

}
}

#endif
