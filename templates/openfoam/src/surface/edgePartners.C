#include "edgePartners.H"

#include "cyclicPolyPatch.H"
#include "polyMesh.H"
#include "processorPolyPatch.H"
#include "syncTools.H"

#include <map>
#include <vector>

// syncTools::syncEdgeList cannot tell edges apart when a cyclic direction has one or two cells,
// so the side numbers travel through the coupled faces instead.

namespace Foam
{
namespace riblets
{
namespace
{

typedef std::pair<label, label> edgeKey;

//- The lowest and the highest number of a side that lies on each mesh edge
typedef std::map<edgeKey, FixedList<label, 2>> sideTable;

edgeKey keyOf(const face& f, const label side)
{
    const label a = f[side], b = f[(side + 1) % f.size()];
    return edgeKey(min(a, b), max(a, b));
}

//- Return true if the table learnt something
bool record(sideTable& table, const edgeKey& key, const label side)
{
    FixedList<label, 2>& known = table.emplace(key, FixedList<label, 2>(label(-1))).first->second;
    if (side == known[0] || side == known[1] || (known[0] < side && side < known[1]))
    {
        return false;
    }
    known[0] = known[0] < 0 ? side : min(known[0], side);
    known[1] = max(known[1], side);
    return true;
}

labelList coupledFaces(const polyMesh& mesh)
{
    DynamicList<label> faces;
    forAll(mesh.boundaryMesh(), patchi)
    {
        const polyPatch& patch = mesh.boundaryMesh()[patchi];
        if (isA<processorPolyPatch>(patch) || isA<cyclicPolyPatch>(patch))
        {
            forAll(patch, i)
            {
                faces.append(patch.start() + i);
            }
        }
    }
    return labelList(faces);
}

//- Send what is known of one side of every coupled face to the face opposite
bool passOn
(
    sideTable& table,
    const polyMesh& mesh,
    const labelList& coupled,
    const label side,
    const label end
)
{
    labelList message(mesh.nFaces() - mesh.nInternalFaces(), label(-1));
    for (const label facei : coupled)
    {
        const face& f = mesh.faces()[facei];
        const auto known = side < f.size() ? table.find(keyOf(f, side)) : table.end();
        if (known != table.end())
        {
            message[facei - mesh.nInternalFaces()] = known->second[end];
        }
    }

    syncTools::swapBoundaryFaceList(mesh, message);

    bool learnt = false;
    for (const label facei : coupled)
    {
        // The opposite face starts at the same point and runs the other way round.
        const face& f = mesh.faces()[facei];
        const label received = message[facei - mesh.nInternalFaces()];
        if (received >= 0)
        {
            learnt = record(table, keyOf(f, f.size() - 1 - side), received) || learnt;
        }
    }
    return learnt;
}

}


labelList edgePartners(const polyPatch& patch, const label firstSide)
{
    const polyMesh& mesh = patch.boundaryMesh().mesh();

    sideTable table;
    std::vector<edgeKey> keys;
    forAll(patch, facei)
    {
        forAll(patch[facei], side)
        {
            keys.push_back(keyOf(patch[facei], side));
            record(table, keys.back(), firstSide + label(keys.size()) - 1);
        }
    }

    const labelList coupled(coupledFaces(mesh));
    label mostSides = 0;
    for (const label facei : coupled)
    {
        mostSides = max(mostSides, mesh.faces()[facei].size());
    }
    reduce(mostSides, maxOp<label>());

    // Several rounds are needed where a third processor's cell stands between two wall faces.
    for (bool learnt = true; learnt; reduce(learnt, orOp<bool>()))
    {
        learnt = false;
        for (label side = 0; side < mostSides; ++side)
        {
            learnt = passOn(table, mesh, coupled, side, 0) || learnt;
            learnt = passOn(table, mesh, coupled, side, 1) || learnt;
        }
    }

    labelList partners(label(keys.size()), label(-1));
    forAll(partners, i)
    {
        const FixedList<label, 2>& known = table[keys[i]];
        const label self = firstSide + i;
        if (known[0] != known[1] && (self == known[0] || self == known[1]))
        {
            partners[i] = self == known[0] ? known[1] : known[0];
        }
    }
    return partners;
}

}
}
