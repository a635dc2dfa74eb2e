#include "wallMotion.H"

#include "../host/entries.H"
#include "IOMRFZoneList.H"
#include "IStringStream.H"
#include "faceAttitude.H"
#include "fixedValueFvPatchFields.H"
#include "movingWallVelocityFvPatchVectorField.H"

namespace Foam
{
namespace riblets
{
namespace
{

#ifdef OPENFOAM
const bool zonesTurnWalls = true;

bool isActive(const MRFZone& zone) { return zone.active(); }
#else
const bool zonesTurnWalls = false;

bool isActive(const MRFZone&) { return true; }
#endif

dictionary startAtRest()
{
    return dictionary(IStringStream("value uniform (0 0 0);")());
}

//- A zone does not say where it is, but it acts on a field of zeros
vectorField zoneVelocity(const MRFZone& zone, const fvPatch& patch)
{
    const fvMesh& mesh = patch.boundaryMesh().mesh();
    const IOobject unregistered
    (
        "zoneVelocity", mesh.time().constant(), mesh, IOobject::NO_READ, IOobject::NO_WRITE, false
    );
    volVectorField probe(unregistered, mesh, dimensionedVector("0", dimLength/dimTime, Zero));
    zone.makeAbsolute(probe);
    return probe.boundaryField()[patch.index()];
}

}


wallMotion::wallMotion(const fvPatch& patch, const cellField& cells, const dictionary& entries)
:
    patch_(patch),
    cells_(cells)
{
    if (!entries.found("motion"))
    {
        return;
    }
    dictionary dict(entries, entries.subDict("motion"));
    type_ = readPlain<word>(dict, "type");
    if (zonesTurnWalls && type_ == "MRFnoSlip")
    {
        return;
    }
    if (type_ != "fixedValue" && !dict.found("value"))
    {
        dict.merge(startAtRest());
    }
    condition_.reset(fvPatchVectorField::New(patch, cells, dict).ptr());
    if (!isA<fixedValueFvPatchVectorField>(*condition_) || dict.found("spacing"))
    {
        FatalIOErrorInFunction(entries)
            << "motion has the type " << type_ << ", but it must be that of a smooth wall with a"
            << " given velocity, such as fixedValue or rotatingWallVelocity" << exit(FatalIOError);
    }
    if (type_ == "rotatingWallVelocity")
    {
        axis_ = readDirection(dict, "axis");
        origin_ = readPosition(dict, "origin");
    }
}


wallMotion::wallMotion(const wallMotion& from, const cellField& cells)
:
    patch_(from.patch_),
    cells_(cells),
    type_(from.type_),
    condition_(from.condition_ ? from.condition_->clone(cells).ptr() : nullptr),
    axis_(from.axis_),
    origin_(from.origin_)
{}


wallMotion::wallMotion
(
    const wallMotion& from,
    const fvPatch& patch,
    const cellField& cells,
    const faceMapper& mapper
)
:
    patch_(patch),
    cells_(cells),
    type_(from.type_),
    axis_(from.axis_),
    origin_(from.origin_)
{
    if (from.condition_)
    {
        condition_.reset(fvPatchVectorField::New(*from.condition_, patch, cells, mapper).ptr());
    }
}


#ifdef OPENFOAM

void wallMotion::autoMap(const faceMapper& mapper)
{
    if (condition_)
    {
        condition_->autoMap(mapper);
    }
    zoneRotations_.clear();
}


void wallMotion::rmap(const wallMotion& from, const labelList& faces)
{
    if (condition_ && from.condition_)
    {
        condition_->rmap(*from.condition_, faces);
    }
    zoneRotations_.clear();
}

#else

void wallMotion::map(const wallMotion& from, const faceMapper& mapper)
{
    if (condition_ && from.condition_)
    {
        condition_->map(*from.condition_, mapper);
    }
    zoneRotations_.clear();
}


void wallMotion::reset(const wallMotion& from)
{
    if (condition_ && from.condition_)
    {
        condition_->reset(*from.condition_);
    }
    zoneRotations_.clear();
}

#endif


void wallMotion::findFrames()
{
    const fvMesh& mesh = patch_.boundaryMesh().mesh();
    DynamicList<const MRFZone*> zones;
    DynamicList<vector> rotations;
    if (mesh.foundObject<IOMRFZoneList>("MRFProperties"))
    {
        const PtrList<MRFZone>& all = mesh.lookupObject<IOMRFZoneList>("MRFProperties");
        forAll(all, i)
        {
            if (isActive(all[i]))
            {
                zones.append(&all[i]);
                rotations.append(all[i].Omega());
            }
        }
    }
    if (rotations == zoneRotations_ && frameVelocity_.size() == patch_.size() && !mesh.changing())
    {
        return;
    }

    const bool isNew = zoneRotations_.empty();
    zoneRotations_ = rotations;
    frameVelocity_ = vectorField(patch_.size(), Zero);
    frameRotation_ = frameVelocity_;
    heldByFrame_.assign(patch_.size(), false);
    forAll(zones, i)
    {
        const vectorField velocity(zoneVelocity(*zones[i], patch_));
        scalarField flux(patch_.size(), GREAT);
        zones[i]->makeRelative(flux, patch_.index());
        forAll(velocity, facei)
        {
            if (velocity[facei] != vector::zero)
            {
                frameVelocity_[facei] = velocity[facei];
                frameRotation_[facei] = rotations[i];
            }
            heldByFrame_[facei] = heldByFrame_[facei] || flux[facei] == 0;
        }
    }

    const bool undecided = !zonesTurnWalls && type_.empty() && isNew && zones.size();
    if (undecided && gMax(mag(frameVelocity_)) > 0)
    {
        WarningInFunction
            << "The riblet wall " << patch_.name() << " lies in an MRF zone and is at rest. Give it"
            << " motion { type MRFnoSlip; } to turn it, or motion { type noSlip; }." << endl;
    }
}


bool wallMotion::turnsWithFrame(const label face) const
{
    return heldByFrame_[face] || type_ == "MRFnoSlip";
}


void wallMotion::update()
{
    findFrames();
    if (condition_)
    {
        condition_->evaluate();
        velocity_ = *condition_;
    }
    else if (type_.empty() && patch_.boundaryMesh().mesh().moving())
    {
        movingWallVelocityFvPatchVectorField withMesh(patch_, cells_, startAtRest());
        withMesh.updateCoeffs();
        velocity_ = withMesh;
    }
    else
    {
        velocity_ = vectorField(patch_.size(), Zero);
    }

    forAll(velocity_, facei)
    {
        if (zonesTurnWalls && turnsWithFrame(facei))
        {
            velocity_[facei] = frameVelocity_[facei];
        }
    }
}


vectorField wallMotion::slidingRotation() const
{
    vectorField result(patch_.size(), Zero);
    if (axis_ != vector::zero)
    {
        // The condition keeps its omega to itself.
        const vectorField unit(axis_ ^ (patch_.Cf() - origin_));
        const scalarField weight(magSqr(unit ^ patch_.nf()));
        result = axis_*gSum(velocity_ & unit)/(gSum(weight) + VSMALL);
    }
    forAll(result, facei)
    {
        if (turnsWithFrame(facei))
        {
            result[facei] = frameRotation_[facei];
        }
    }
    return result;
}


vectorField wallMotion::rotation() const
{
    const fvMesh& mesh = patch_.boundaryMesh().mesh();
    vectorField result(slidingRotation());
    for (label facei = 0; mesh.moving() && followsMesh() && facei < result.size(); ++facei)
    {
        const face& f = patch_.patch()[facei];
        const tensor was(attitudeOf(f, mesh.oldPoints())), is(attitudeOf(f, mesh.points()));
        result[facei] +=
            ((was.x() ^ is.x()) + (was.y() ^ is.y()) + (was.z() ^ is.z()))
           /(2*mesh.time().deltaTValue());
    }
    return result;
}


vectorField wallMotion::turningAcceleration() const
{
    return vectorField(slidingRotation() ^ velocity_);
}


void wallMotion::write(Ostream& os) const
{
    if (type_.empty())
    {
        return;
    }
    os << indent << word("motion") << nl << indent << token::BEGIN_BLOCK << incrIndent << nl;
    if (condition_)
    {
        condition_->write(os);
    }
    else
    {
        writeValue(os, "type", type_);
    }
    os << decrIndent << indent << token::END_BLOCK << nl;
}

}
}
