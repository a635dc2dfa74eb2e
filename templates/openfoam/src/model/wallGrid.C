#include "wallGrid.H"

namespace Foam
{
namespace riblets
{
namespace
{

//- Cosines of the angles between two faces' normals, and between their riblets once unfolded,
//  past which the grooves end at the edge as they do at a corner
const scalar sharpFold = 0.5, sharpTurn = 0.85;

}


wallGrid::wallGrid
(
    const fvPatch& patch,
    const ribletSurface& surface,
    const List<rimSide>& rim,
    const bool mirrored
)
:
    mesh_(patch.boundaryMesh().mesh()),
    unit_(gSum(patch.magSf()) > 0 ? gMax(surface.spacing()) : 1),
    area_(patch.magSf()/sqr(unit_)),
    frame_(patch.size()),
    skewCorrection_(patch.size(), tensor(I)),
    openings_(patch.size(), Zero),
    endFaces_(patch.size(), Zero),
    stencilWeight_(patch.size(), Zero),
    layerDepth_(gSum(mesh_.cellVolumes())/(2*pow3(unit_)*max(gSum(area_), ROOTVSMALL)))
{
    forAll(frame_, facei)
    {
        const vector z = -patch.Sf()[facei]/mag(patch.Sf()[facei]);
        const vector& x = surface.direction()[facei];
        frame_[facei] = tensor(x, mirrored ? x ^ z : z ^ x, z);
    }
    connect(patch, surface.edges(), rim);
}


void wallGrid::connect(const fvPatch& patch, const wallEdges& edges, const List<rimSide>& rim)
{
    const pointField& points = mesh_.points();
    const globalIndex faceNumbers(size());
    const labelList& owner = edges.owner();

    // For each side of each face, in the face's frame: length times outward normal, and midpoint.
    labelList globalOwner(edges.size());
    List<vector> normal(edges.size()), midpoint(edges.size()), place(edges.size());
    forAll(owner, i)
    {
        const label facei = owner[i];
        const edge ends(edges.ends(i));
        globalOwner[i] = faceNumbers.toGlobal(facei);
        normal[i] = toWall(facei, frame_[facei].z() ^ ends.vec(points))/unit_;
        midpoint[i] = toWall(facei, ends.centre(points) - patch.Cf()[facei])/unit_;
        midpoint[i].z() = 0;
        place[i] = ends.centre(points)/unit_;
    }

    const labelList otherOwner(edges.beyond(globalOwner));
    const List<vector> otherNormal(edges.beyond(normal));
    const List<vector> otherMidpoint(edges.beyond(midpoint));
    const List<vector> otherPlace(edges.beyond(place));
    const List<tensor> otherFrame(edges.beyond(tensorField(frame_, owner)));
    const scalarList otherArea(edges.beyond(scalarField(area_, owner)));

    DynamicList<label> others;
    DynamicList<rimSide> stepped;
    const auto addStep = [&](const label side, const vector& weight)
    {
        stepped.append(rim[side]);
        steppedFace_.append(owner[side]);
        stepWeight_.append(weight/area_[owner[side]]);
    };

    vectorField ownSum(size(), Zero);
    forAll(owner, i)
    {
        const label facei = owner[i];
        const vector perArea = normal[i]/area_[facei];
        if (!edges.isJoined(i) || mag(normal[i]) < VSMALL)
        {
            if (rim[i].isOpen())
            {
                openings_[facei] += perArea;
                addStep(i, normal[i]);
                if (rim[i].kind == rimSide::INFLOW)
                {
                    // The pressure is not given here, so its gradient is taken from inside. The
                    // small remainder serves a face that has no neighbour that way.
                    skewCorrection_[facei] -= (1 - 1e-6)*perArea*midpoint[i];
                }
            }
            else if (rim[i].kind != rimSide::MIRROR)
            {
                endFaces_[facei] += perArea;
            }
            continue;
        }
        const vector out = normal[i]/mag(normal[i]), in = otherNormal[i]/mag(otherNormal[i]);
        const scalar near = mag(midpoint[i] & out), far = mag(otherMidpoint[i] & in);
        const scalar weight = near/(near + far);
        const vector own = weight*normal[i], other = (far/(near + far))*otherNormal[i];

        // The normals of faces that meet through a rotating cyclic pair say nothing of a fold.
        const bool touching = mag(otherPlace[i] - place[i]) < 0.01*mag(normal[i]);
        const bool folded = touching && (frame_[facei].z() & otherFrame[i].z()) < sharpFold;
        if (folded || mag(out & in) < sharpTurn)
        {
            endFaces_[facei] += perArea;
            continue;
        }
        if (touching)
        {
            const vector gap = normal[i] + toWall(facei, otherNormal[i] & otherFrame[i]);
            endFaces_[facei] += 0.5*gap/area_[facei];
        }
        if (rim[i].kind == rimSide::JUMP)
        {
            addStep(i, own);
        }

        // With one cell in a cyclic direction a face meets itself, and nothing varies that way.
        if (otherOwner[i] == globalOwner[i])
        {
            continue;
        }
        const scalar sense = -sign(out & in);
        links_.push_back(link{facei, -1, own.x(), own.y(), other.x(), other.y(), sense});
        others.append(otherOwner[i]);

        // The other face is unfolded about the edge into this one's plane.
        const vector up(0, 0, 1);
        const vector betweenCentres =
            midpoint[i] + far*out + (otherMidpoint[i] & (up ^ in))*(up ^ out);
        skewCorrection_[facei] += perArea*(weight*betweenCentres - midpoint[i]);
        stencilWeight_[facei] += magSqr(other)*sqr(out)/(otherArea[i]*area_[facei]);
        ownSum[facei] += own/area_[facei];
    }

    forAll(area_, facei)
    {
        skewCorrection_[facei] = inv(skewCorrection_[facei]);
        stencilWeight_[facei] += sqr(ownSum[facei]);
    }
    stepped_ = stepped;

    halo_.reset(new halo(faceNumbers, others));
    forAll(others, i)
    {
        links_[i].other = others[i];
    }
}


vectorField wallGrid::gradient(const scalarField& values) const
{
    scalarField dx, dy;
    gradient(values, dx, dy);
    vectorField result(size(), Zero);
    result.replace(vector::X, dx);
    result.replace(vector::Y, dy);
    return result;
}


vectorField wallGrid::correctedGradient(const scalarField& values) const
{
    return vectorField(skewCorrection_ & gradient(values));
}


vectorField wallGrid::pressureGradient(const fvPatchScalarField& pressure) const
{
    const volScalarField& p = mesh_.lookupObject<volScalarField>(pressure.internalField().name());
    const scalarField steps(rimSide::pressureSteps(stepped_, p));
    vectorField result(gradient(scalarField(pressure.patchInternalField())));
    forAll(steps, i)
    {
        result[steppedFace_[i]] += stepWeight_[i]*steps[i];
    }
    return vectorField(skewCorrection_ & result);
}

}
}
