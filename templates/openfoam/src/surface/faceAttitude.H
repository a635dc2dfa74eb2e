// How a face lies in space.

#ifndef riblets_faceAttitude_H
#define riblets_faceAttitude_H

#include "face.H"
#include "tensor.H"

namespace Foam
{
namespace riblets
{

//- Axes that are fixed in the face, as rows. The last is its normal.
inline tensor attitudeOf(const face& f, const pointField& points)
{
    vector normal(Zero);
    for (label i = 1; i + 1 < f.size(); ++i)
    {
        normal += (points[f[i]] - points[f[0]]) ^ (points[f[i + 1]] - points[f[0]]);
    }
    normal /= mag(normal) + VSMALL;
    vector spoke = normal ^ (points[f[0]] - f.centre(points));
    spoke /= mag(spoke) + VSMALL;
    return tensor(spoke, normal ^ spoke, normal);
}

}
}

#endif
