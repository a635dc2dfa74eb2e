// Which face of a patch lies beyond each edge, across processor and cyclic boundaries too.

#ifndef riblets_edgePartners_H
#define riblets_edgePartners_H

#include "polyPatch.H"

namespace Foam
{
namespace riblets
{

//- Number the sides of the patch's faces in order, from firstSide on this processor.
//  Return for each the global number of the side that it touches, or -1 where the patch ends.
//  All processors must call this together.
labelList edgePartners(const polyPatch& patch, const label firstSide);

}
}

#endif
