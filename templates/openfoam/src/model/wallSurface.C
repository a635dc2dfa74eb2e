#include "wallSurface.H"

#include "../surface/edgePartners.H"
#include "globalIndex.H"

namespace Foam
{
namespace riblets
{
namespace
{

//- Cosines of the angles between two faces' normals, and between their riblets once unfolded,
//  past which the grooves end at the edge as they do at a corner
const scalar sharpFold = 0.5, sharpTurn = 0.85;

//- A map that fetches the listed global items. The list is renumbered to point into its result.
std::unique_ptr<haloMap> mapFor(const globalIndex& numbering, labelList& items)
{
    List<Map<label>> unused;
    return std::unique_ptr<haloMap>(new haloMap(numbering, items, unused));
}

}


wallSurface::wallSurface
(
    const fvPatch& patch,
    const vector& direction,
    const scalar spacing,
    const bool mirrored
)
:
    mesh_(patch.boundaryMesh().mesh()),
    centres_(patch.Cf()),
    area_(patch.magSf()/sqr(spacing)),
    frame_(patch.size()),
    skewCorrection_(patch.size(), tensor(I)),
    stencilWeight_(patch.size(), Zero),
    layerDepth_(gSum(mesh_.cellVolumes())/(2*pow3(spacing)*max(gSum(area_), ROOTVSMALL)))
{
    forAll(frame_, facei)
    {
        const vector z = -patch.Sf()[facei]/mag(patch.Sf()[facei]);
        vector x = direction - (direction & z)*z;
        x /= mag(x);
        frame_[facei] = tensor(x, mirrored ? x ^ z : z ^ x, z);
    }
    connect(patch, spacing);
}


void wallSurface::connect(const fvPatch& patch, const scalar spacing)
{
    const polyPatch& faces = patch.patch();
    const pointField& points = mesh_.points();
    const globalIndex faceNumbers(faces.size());

    // For each side of each face, in the face's frame: length times outward normal, and midpoint.
    DynamicList<label> owner, globalOwner;
    DynamicList<vector> normal, midpoint, place;
    forAll(faces, facei)
    {
        const face& f = faces[facei];
        forAll(f, side)
        {
            const point& a = points[f[side]];
            const point& b = points[f[(side + 1) % f.size()]];
            vector toMiddle = toWall(facei, 0.5*(a + b) - centres_[facei])/spacing;
            toMiddle.z() = 0;
            owner.append(facei);
            globalOwner.append(faceNumbers.toGlobal(facei));
            normal.append(toWall(facei, (a - b) ^ frame_[facei].z())/spacing);
            midpoint.append(toMiddle);
            place.append(0.5*(a + b)/spacing);
        }
    }

    const globalIndex sideNumbers(owner.size());
    labelList partner(edgePartners(faces, sideNumbers.toGlobal(0)));
    const std::unique_ptr<haloMap> sideMap(mapFor(sideNumbers, partner));
    const labelList allOwners(extended(*sideMap, globalOwner));
    const List<vector> allNormals(extended(*sideMap, normal));
    const List<vector> allMidpoints(extended(*sideMap, midpoint));
    const List<vector> allPlaces(extended(*sideMap, place));
    const List<tensor> allFrames(extended(*sideMap, tensorField(frame_, owner)));
    const scalarList allAreas(extended(*sideMap, scalarField(area_, owner)));

    DynamicList<label> beyond;
    vectorField ownSum(size(), Zero);
    forAll(partner, i)
    {
        const label j = partner[i], facei = owner[i];

        // With one cell in a cyclic direction a face meets itself, and nothing varies that way.
        if (j < 0 || allOwners[j] == globalOwner[i] || mag(normal[i]) < VSMALL)
        {
            continue;
        }
        const vector out = normal[i]/mag(normal[i]), in = allNormals[j]/mag(allNormals[j]);

        // The normals of faces that meet through a rotating cyclic pair say nothing of a fold.
        const bool touching = mag(allPlaces[j] - place[i]) < 0.01*mag(normal[i]);
        const bool folded = touching && (allFrames[i].z() & allFrames[j].z()) < sharpFold;
        if (folded || -(out & in) < sharpTurn)
        {
            continue;
        }
        const scalar near = mag(midpoint[i] & out), far = mag(allMidpoints[j] & in);
        const scalar weight = near/(near + far);
        const vector own = weight*normal[i], other = (far/(near + far))*allNormals[j];
        links_.push_back(link{facei, -1, own.x(), own.y(), other.x(), other.y()});
        beyond.append(allOwners[j]);

        // The other face is unfolded about the edge into this one's plane.
        const vector up(0, 0, 1);
        const vector betweenCentres =
            midpoint[i] + far*out + (allMidpoints[j] & (up ^ in))*(up ^ out);
        skewCorrection_[facei] += normal[i]*(weight*betweenCentres - midpoint[i])/area_[facei];
        stencilWeight_[facei] += magSqr(other)*sqr(out)/(allAreas[j]*area_[facei]);
        ownSum[facei] += own/area_[facei];
    }

    forAll(area_, facei)
    {
        skewCorrection_[facei] = inv(skewCorrection_[facei]);
        stencilWeight_[facei] += sqr(ownSum[facei]);
    }

    labelList others(beyond);
    halo_ = mapFor(faceNumbers, others);
    forAll(others, i)
    {
        links_[i].other = others[i];
    }
}


vectorField wallSurface::gradient(const scalarField& values) const
{
    scalarField dx, dy;
    gradient(values, dx, dy);
    vectorField result(size(), Zero);
    result.replace(vector::X, dx);
    result.replace(vector::Y, dy);
    return result;
}


vectorField wallSurface::correctedGradient(const scalarField& values) const
{
    return vectorField(skewCorrection_ & gradient(values));
}

}
}
