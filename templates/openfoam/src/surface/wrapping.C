#include "wrapping.H"

namespace Foam
{
namespace riblets
{
namespace
{

//- Closer to the normal than this sine, the projected direction swings from face to face
const scalar leastTangentialPart = 0.05;

//- Give a direction to the faces next to those that have one. Return whether there were any.
bool spreadOneRow(vectorField& direction, const fvPatch& patch, const wallEdges& edges)
{
    const pointField& points = patch.boundaryMesh().mesh().points();
    const vectorField normal(patch.nf());

    // Along and across a side, the direction is the same on both faces once they are unfolded.
    List<tensor> axes(edges.size());
    List<vector> parts(edges.size());
    forAll(parts, side)
    {
        const label facei = edges.owner()[side];
        vector across = edges.ends(side).vec(points) ^ normal[facei];
        across /= mag(across) + VSMALL;
        axes[side] = tensor(normal[facei] ^ across, across, vector::zero);
        parts[side] = axes[side] & direction[facei];
    }
    parts = edges.beyond(parts);

    vectorField sum(patch.size(), Zero);
    forAll(parts, side)
    {
        // A riblet is a line, so opposite directions agree.
        const vector arriving = -parts[side] & axes[side];
        vector& total = sum[edges.owner()[side]];
        total += sign(total & arriving)*arriving;
    }

    bool spread = false;
    forAll(direction, facei)
    {
        if (direction[facei] == vector::zero && mag(sum[facei]) > SMALL)
        {
            direction[facei] = sum[facei]/mag(sum[facei]);
            spread = true;
        }
    }
    return returnReduce(spread, orOp<bool>());
}

}


vectorField wrapped(const vectorField& wanted, const fvPatch& patch, const wallEdges& edges)
{
    const vectorField normal(patch.nf());
    vectorField direction(wanted - (wanted & normal)*normal);
    bool gaps = false;
    forAll(direction, facei)
    {
        const scalar length = mag(direction[facei]);
        const bool clear = length > leastTangentialPart*mag(wanted[facei]) + ROOTVSMALL;
        direction[facei] = clear ? direction[facei]/length : vector::zero;
        gaps = gaps || !clear;
    }
    if (returnReduce(gaps, orOp<bool>()))
    {
        while (spreadOneRow(direction, patch, edges))
        {}
    }
    return direction;
}

}
}
