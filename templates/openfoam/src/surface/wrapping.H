// Laying a direction on a curved wall.

#ifndef riblets_wrapping_H
#define riblets_wrapping_H

#include "wallEdges.H"

namespace Foam
{
namespace riblets
{

//- Project each vector on its face and scale it to length one. Where it is within 3 degrees of
//  the normal, as on a wing's nose or a step, the riblets run on from the faces around instead.
//  A face that they cannot reach gets zero. All processors must call this together.
vectorField wrapped(const vectorField& wanted, const fvPatch& patch, const wallEdges& edges);

}
}

#endif
