#include "ribletSurface.H"

#include "../host/entries.H"
#include "../host/runOutput.H"
#include "faceAttitude.H"
#include "layoutRules.H"
#include "wrapping.H"

#include <algorithm>

namespace Foam
{
namespace riblets
{
namespace
{

//- Read a list of face values, or else add the entry to the rules
template<class Type>
Field<Type> readFaceValues
(
    const dictionary& entries,
    const word& name,
    const label size,
    dictionary& rules
)
{
    if (entries.isDict(name))
    {
        rules.add(name, entries.subDict(name));
        return Field<Type>(size, Zero);
    }

    const ITstream& entry = entries.lookup(name);
    const word form(entry.size() && entry[0].isWord() ? entry[0].wordToken() : word::null);
    const bool hasUnit = std::count(entry.begin(), entry.end(), token(token::BEGIN_SQR));
    if (form == "nonuniform" && hasUnit)
    {
        FatalIOErrorInFunction(entries)
            << name << " is a list of face values, which takes no unit" << exit(FatalIOError);
    }
    if (form == "nonuniform" || (form == "uniform" && !hasUnit))
    {
        return Field<Type>(name, entries, size);
    }
    rules.add(new primitiveEntry(name, entry));
    return Field<Type>(size, Zero);
}

}


ribletSurface::ribletSurface(const fvPatch& patch, const cellField& cells)
:
    patch_(patch),
    direction_(patch.size(), Zero),
    spacing_(patch.size(), Zero),
    motion_(patch, cells)
{
    noteFaces();
}


ribletSurface::ribletSurface
(
    const fvPatch& patch,
    const cellField& cells,
    const dictionary& entries
)
:
    patch_(patch),
    rules_(entries.name()),
    direction_(readFaceValues<vector>(entries, "direction", patch.size(), rules_)),
    spacing_(readFaceValues<scalar>(entries, "spacing", patch.size(), rules_)),
    motion_(patch, cells, entries)
{
    checkRules(rules_);
    if (rules_.found("spacing") && !rules_.isDict("spacing"))
    {
        // Written without its unit, which other readers of the field may not know.
        rules_.set(new primitiveEntry("spacing", token(readLength(rules_, "spacing"))));
    }
    noteFaces();
}


ribletSurface::ribletSurface(const ribletSurface& from, const cellField& cells)
:
    patch_(from.patch_),
    rules_(from.rules_),
    direction_(from.direction_),
    spacing_(from.spacing_),
    motion_(from.motion_, cells),
    centres_(from.centres_),
    attitude_(from.attitude_)
{}


ribletSurface::ribletSurface
(
    const ribletSurface& from,
    const fvPatch& patch,
    const cellField& cells,
    const faceMapper& mapper
)
:
    patch_(patch),
    rules_(from.rules_),
    motion_(from.motion_, patch, cells, mapper)
{
    mapFaces(direction_, from.direction_, patch.size(), mapper);
    mapFaces(spacing_, from.spacing_, patch.size(), mapper);
    noteFaces();
}


#ifdef OPENFOAM

void ribletSurface::autoMap(const faceMapper& mapper)
{
    direction_.autoMap(mapper);
    spacing_.autoMap(mapper);
    motion_.autoMap(mapper);
    forgetMesh();
}


void ribletSurface::rmap(const ribletSurface& from, const labelList& faces)
{
    direction_.rmap(from.direction_, faces);
    spacing_.rmap(from.spacing_, faces);
    motion_.rmap(from.motion_, faces);
    forgetMesh();
}

#else

void ribletSurface::map(const ribletSurface& from, const faceMapper& mapper)
{
    mapFaces(direction_, from.direction_, patch_.size(), mapper);
    mapFaces(spacing_, from.spacing_, patch_.size(), mapper);
    motion_.map(from.motion_, mapper);
    forgetMesh();
}


void ribletSurface::reset(const ribletSurface& from)
{
    direction_ = from.direction_;
    spacing_ = from.spacing_;
    motion_.reset(from.motion_);
    forgetMesh();
}

#endif


void ribletSurface::forgetMesh()
{
    edges_.reset();
    noteFaces();
}


void ribletSurface::noteFaces()
{
    const polyPatch& faces = patch_.patch();
    const pointField& points = faces.boundaryMesh().mesh().points();
    centres_.setSize(faces.size());
    attitude_.setSize(faces.size());
    forAll(faces, facei)
    {
        centres_[facei] = faces[facei].centre(points);
        attitude_[facei] = attitudeOf(faces[facei], points);
    }
}


void ribletSurface::place(const bool carried)
{
    const vectorField earlierCentres(centres_);
    const tensorField earlierAttitude(attitude_);
    noteFaces();
    turn_ = tensorField(patch_.size(), tensor(I));
    if (carried)
    {
        turn_ = attitude_.T() & earlierAttitude;
    }

    const vectorField& centres = carried ? earlierCentres : centres_;
    if (rules_.found("direction"))
    {
        direction_ = directionByRule(rules_, patch_, centres);
    }
    if (rules_.found("spacing"))
    {
        spacing_ = spacingByRule(rules_, patch_, centres);
    }
    direction_ = wrapped(vectorField(turn_ & direction_), patch_, *edges_);

    // A restart has neither the mesh that these rules were for, nor their files.
    for (const word& name : wordList{"direction", "spacing"})
    {
        const bool varies = name == "direction" || rules_.isDict(name);
        if ((carried && varies) || readsField(rules_, name))
        {
            rules_.remove(name);
        }
    }
}


void ribletSurface::checkDirection() const
{
    forAll(direction_, facei)
    {
        if (direction_[facei] == vector::zero)
        {
            FatalIOErrorInFunction(rules_)
                << "direction is zero or is normal to the wall " << patch_.name() << " at "
                << centres_[facei] << " and on all faces joined to that one. It must point along"
                << " the riblets." << exit(FatalIOError);
        }
    }
}


void ribletSurface::checkSpacing() const
{
    const scalarField& area = patch_.magSf();
    if (!(gSum(area) > 0))
    {
        return;
    }
    if (!(gMin(spacing_) > 0))
    {
        FatalIOErrorInFunction(rules_)
            << "spacing is " << gMin(spacing_) << " on a face of " << patch_.name()
            << ", but it must be positive" << exit(FatalIOError);
    }

    const vector span(patch_.boundaryMesh().mesh().bounds().span());
    const scalar depth = gSum(cmptMag(patch_.Sf()) & span)/gSum(area);
    if (gMax(spacing_) > 2*depth && !isDryRun())
    {
        FatalIOErrorInFunction(rules_)
            << "spacing is " << gMax(spacing_) << ", but the whole mesh is only " << depth
            << " deep above " << patch_.name() << ", so these riblets cannot fit. Give the spacing"
            << " in the mesh's unit, or with its own: 50 [um]." << exit(FatalIOError);
    }
}


bool ribletSurface::update()
{
    // Processor patches may have messages under way, if this is called as a field is evaluated.
    ++UPstream::msgType();
    motion_.update();

    const fvMesh& mesh = patch_.boundaryMesh().mesh();
    bool moved = false;
    for (label facei = 0; mesh.moving() && !moved && facei < centres_.size(); ++facei)
    {
        const scalar shift = mag(patch_.patch()[facei].centre(mesh.points()) - centres_[facei]);
        moved = shift > 1e-9*sqrt(patch_.magSf()[facei]);
    }
    moved = mesh.moving() && returnReduce(moved, orOp<bool>());

    const bool isNew = !edges_;
    if (isNew)
    {
        edges_.reset(new wallEdges(patch_.patch()));
    }
    if (isNew || moved)
    {
        place(moved && motion_.followsMesh());
        if (isDryRun())
        {
            // The stand-in mesh's faces point any way.
            direction_ = vector(1, 0, 0) & attitude_;
        }
        checkDirection();
    }
    if (isNew)
    {
        checkSpacing();
    }
    --UPstream::msgType();
    return isNew || moved;
}


void ribletSurface::write(Ostream& os) const
{
    // A restart must see the same wall, whatever the case's writePrecision.
    const int precision = os.precision(15);

    if (!rules_.found("spacing"))
    {
        writeField(os, "spacing", spacing_);
    }
    if (!rules_.found("direction"))
    {
        writeField(os, "direction", direction_);
    }
    rules_.write(os, false);
    motion_.write(os);

    os.precision(precision);
}

}
}
