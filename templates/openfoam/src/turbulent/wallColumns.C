#include "wallColumns.H"

#include "PstreamBuffers.H"
#include "processorPolyPatch.H"

#include <vector>

namespace Foam
{
namespace riblets
{
namespace
{

//- A column on its way out from the wall, about to pass the face `next`
struct climber
{
    label processor;
    label wallFace;
    label level;
    label next;
    point foot;
    vector up;
    scalar reach;
    scalar height;
};

//- Send each processor its list, and return the lists that the processors sent here
template<class Type>
List<List<Type>> exchanged(const List<DynamicList<Type>>& outgoing)
{
    List<List<Type>> incoming(Pstream::nProcs());
    incoming[Pstream::myProcNo()] = outgoing[Pstream::myProcNo()];
    if (!Pstream::parRun())
    {
        return incoming;
    }
    PstreamBuffers buffers(Pstream::commsTypes::nonBlocking);
    forAll(outgoing, processor)
    {
        if (processor != Pstream::myProcNo())
        {
            UOPstream stream(processor, buffers);
            stream << outgoing[processor];
        }
    }
    buffers.finishedSends();
    forAll(incoming, processor)
    {
        if (processor != Pstream::myProcNo())
        {
            UIPstream stream(processor, buffers);
            stream >> incoming[processor];
        }
    }
    return incoming;
}

label faceOnTop(const polyMesh& mesh, const label celli, const vector& up)
{
    label top = -1;
    scalar largest = -GREAT;
    for (const label facei : mesh.cells()[celli])
    {
        const vector& area = mesh.faceAreas()[facei];
        const scalar seenFromAbove = (mesh.faceOwner()[facei] == celli ? 1 : -1)*(area & up);
        if (seenFromAbove > largest)
        {
            largest = seenFromAbove;
            top = facei;
        }
    }
    return top;
}

//- Hand climbers that stand at processor faces to the other side
std::vector<climber> crossed(const polyMesh& mesh, const std::vector<climber>& waiting)
{
    const polyBoundaryMesh& boundary = mesh.boundaryMesh();
    List<DynamicList<label>> labels(Pstream::nProcs());
    List<DynamicList<vector>> vectors(Pstream::nProcs());
    for (const climber& c : waiting)
    {
        const auto& patch = refCast<const processorPolyPatch>(boundary[boundary.whichPatch(c.next)]);
        const label to = patch.neighbProcNo();
        labels[to].append(labelList({c.processor, c.wallFace, c.level, c.next - patch.start()}));
        vectors[to].append(List<vector>({c.foot, c.up, vector(c.reach, c.height, 0)}));
    }
    const List<labelList> labelsIn(exchanged(labels));
    const List<List<vector>> vectorsIn(exchanged(vectors));

    std::vector<climber> arrived;
    for (const polyPatch& patch : boundary)
    {
        if (isType<processorPolyPatch>(patch))
        {
            const label from = refCast<const processorPolyPatch>(patch).neighbProcNo();
            for (label i = 0; 4*i < labelsIn[from].size(); ++i)
            {
                const label* l = &labelsIn[from][4*i];
                const vector* v = &vectorsIn[from][3*i];
                arrived.push_back
                (
                    {l[0], l[1], l[2], patch.start() + l[3], v[0], v[1], v[2].x(), v[2].y()}
                );
            }
        }
    }
    return arrived;
}

}


wallColumns::wallColumns(const fvPatch& patch, const scalarField& reach)
:
    patch_(patch),
    start(patch.size() + 1, label(0))
{
    const polyMesh& mesh = patch.boundaryMesh().mesh();
    const polyBoundaryMesh& boundary = mesh.boundaryMesh();

    // For each processor that owns wall faces: which cells here are its, as (face, level)
    DynamicList<label> cells, entrances;
    labelListList sent(Pstream::nProcs());
    List<DynamicList<label>> sources(Pstream::nProcs());
    List<DynamicList<labelPair>> places(Pstream::nProcs());

    // Returns whether the column goes on at another processor.
    const auto climb = [&](climber& c)
    {
        for (label celli = mesh.faceOwner()[c.next]; ; )
        {
            const scalar height = (mesh.cellCentres()[celli] - c.foot) & c.up;
            if (c.level && height <= c.height)
            {
                return false;
            }
            sources[c.processor].append(cells.size());
            places[c.processor].append(labelPair(c.wallFace, c.level++));
            cells.append(celli);
            entrances.append(c.next);

            c.height = height;
            c.next = faceOnTop(mesh, celli, c.up);
            if (height >= c.reach)
            {
                return false;
            }
            if (!mesh.isInternalFace(c.next))
            {
                return isType<processorPolyPatch>(boundary[boundary.whichPatch(c.next)]);
            }
            celli = mesh.faceOwner()[c.next] + mesh.faceNeighbour()[c.next] - celli;
        }
    };

    std::vector<climber> climbers;
    const vectorField normal(patch.nf());
    forAll(patch, i)
    {
        climbers.push_back
        (
            {Pstream::myProcNo(), i, 0, patch.start() + i, patch.Cf()[i], -normal[i], reach[i], 0}
        );
    }
    while (returnReduce(!climbers.empty(), orOp<bool>()))
    {
        std::vector<climber> waiting;
        for (climber& c : climbers)
        {
            if (climb(c))
            {
                waiting.push_back(c);
            }
        }
        climbers = crossed(mesh, waiting);
    }
    cells_ = cells;
    entrances_ = entrances;

    const List<List<labelPair>> found(exchanged(places));
    for (const List<labelPair>& list : found)
    {
        for (const labelPair& place : list)
        {
            ++start[place.first() + 1];
        }
    }
    forAll(patch, i)
    {
        start[i + 1] += start[i];
    }
    labelListList slots(Pstream::nProcs());
    forAll(found, processor)
    {
        sent[processor] = sources[processor];
        slots[processor].setSize(found[processor].size());
        forAll(found[processor], i)
        {
            slots[processor][i] = start[found[processor][i].first()] + found[processor][i].second();
        }
    }
    map_.reset(new haloMap(start.last(), std::move(sent), std::move(slots)));
    measure();
}


scalarField wallColumns::heightsOf(const vectorField& points, const labelList& which) const
{
    vectorField gathered(points, which);
    map_->distribute(gathered);

    const vectorField normal(patch_.nf());
    scalarField heights(gathered.size());
    forAll(patch_, facei)
    {
        for (label i = start[facei]; i < start[facei + 1]; ++i)
        {
            heights[i] = (patch_.Cf()[facei] - gathered[i]) & normal[facei];
        }
    }
    return heights;
}


void wallColumns::measure()
{
    const polyMesh& mesh = patch_.boundaryMesh().mesh();
    centreHeight = heightsOf(mesh.cellCentres(), cells_);
    faceHeight = heightsOf(mesh.faceCentres(), entrances_);
}

}
}
