// Carrying the wall's state to another mesh: decomposing, reconstructing, renumbering, refining.

#include "ribletWallFvPatchVectorField.H"

namespace Foam
{

ribletWallFvPatchVectorField::ribletWallFvPatchVectorField
(
    const ribletWallFvPatchVectorField& from,
    const fvPatch& p,
    const cellField& cells,
    const riblets::faceMapper& mapper
)
:
    fixedValueFvPatchVectorField(from, p, cells, mapper),
    settings_(from.settings_),
    state_(riblets::stateAtRest(p.size()))
{
    mapState(from, mapper);
}


void ribletWallFvPatchVectorField::mapState
(
    const ribletWallFvPatchVectorField& from,
    const riblets::faceMapper& mapper
)
{
    forAll(state_, i)
    {
        const vectorField source(from.state_[i]);
        state_[i].setSize(size(), vector::zero);
        riblets::mapField(state_[i], source, mapper);
    }
    forgetMesh();
}


void ribletWallFvPatchVectorField::forgetMesh()
{
    step_.reset();
    surface_.reset();
    timeIndex_ = -1;
}


#ifdef OPENFOAM

void ribletWallFvPatchVectorField::autoMap(const riblets::faceMapper& mapper)
{
    fixedValueFvPatchVectorField::autoMap(mapper);
    for (vectorField& field : state_)
    {
        const label oldSize = field.size();
        field.autoMap(mapper);
        if (oldSize == 0 && !mapper.distributed())
        {
            field = Zero;
        }
    }
    forgetMesh();
}


void ribletWallFvPatchVectorField::rmap(const fvPatchVectorField& from, const labelList& faces)
{
    fixedValueFvPatchVectorField::rmap(from, faces);
    forAll(state_, i)
    {
        state_[i].rmap(refCast<const ribletWallFvPatchVectorField>(from).state_[i], faces);
    }
    forgetMesh();
}

#else

void ribletWallFvPatchVectorField::map
(
    const fvPatchVectorField& from,
    const riblets::faceMapper& mapper
)
{
    fixedValueFvPatchVectorField::map(from, mapper);
    mapState(refCast<const ribletWallFvPatchVectorField>(from), mapper);
}


void ribletWallFvPatchVectorField::reset(const fvPatchVectorField& from)
{
    fixedValueFvPatchVectorField::reset(from);
    state_ = refCast<const ribletWallFvPatchVectorField>(from).state_;
    forgetMesh();
}

#endif

}
