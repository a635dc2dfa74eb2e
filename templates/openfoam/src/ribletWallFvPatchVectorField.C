#include "ribletWallFvPatchVectorField.H"

#include "addToRunTimeSelectionTable.H"

namespace Foam
{

ribletWallFvPatchVectorField::ribletWallFvPatchVectorField(const fvPatch& p, const cellField& cells)
:
    fixedValueFvPatchVectorField(p, cells),
    state_(riblets::stateAtRest(p.size()))
{}


ribletWallFvPatchVectorField::ribletWallFvPatchVectorField
(
    const fvPatch& p,
    const cellField& cells,
    const dictionary& dict
)
:
    fixedValueFvPatchVectorField(p, cells, dict),
    settings_(std::make_shared<riblets::wallSettings>(dict, p)),
    state_(riblets::stateAtRest(p.size()))
{
    using namespace riblets;

    if (dict.found(stateNames[SLIP]))
    {
        forAll(state_, i)
        {
            state_[i] = vectorField(stateNames[i], dict, p.size());
        }
    }
    else
    {
        // A new wall slips at the given value, with nothing flowing through it or in the grooves.
        const vectorField normal(p.nf());
        state_[SLIP] = *this - (*this & normal)*normal;
        state_[SLIP0] = state_[SLIP];
        state_[VALUE0] = state_[SLIP];
        vectorField::operator=(state_[SLIP]);
    }
}


ribletWallFvPatchVectorField::ribletWallFvPatchVectorField
(
    const ribletWallFvPatchVectorField& from,
    const cellField& cells
)
:
    fixedValueFvPatchVectorField(from, cells),
    settings_(from.settings_),
    state_(from.state_)
{}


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


void ribletWallFvPatchVectorField::prepareSurface()
{
    if (!settings_)
    {
        FatalErrorInFunction
            << "The riblet wall " << patch().name() << " was made without its entries"
            << exit(FatalError);
    }
    if (!surface_)
    {
        surface_.reset
        (
            new riblets::wallSurface
            (
                patch(), settings_->direction, settings_->spacing, settings_->mirrored
            )
        );
    }
    else if
    (
        surface_->mesh().moving()
     && gMax(mag(patch().Cf() - surface_->centres())) > 1e-6*settings_->spacing
    )
    {
        FatalErrorInFunction
            << "The riblet wall " << patch().name() << " has moved. It must be at rest."
            << exit(FatalError);
    }
}


void ribletWallFvPatchVectorField::startTimeStep()
{
    using namespace riblets;

    const Time& time = patch().boundaryMesh().mesh().time();
    timeIndex_ = time.timeIndex();

    stateAtStart_ = state_;
    state_[SLIP0] = state_[SLIP];
    state_[GROOVE_FLUX0] = state_[GROOVE_FLUX];
    state_[VALUE0] = *this;

    if (!log_)
    {
        log_.reset(new wallLog(patch()));
    }
    log_->startRow(time.value());
}


void ribletWallFvPatchVectorField::updateCoeffs()
{
    const bool firstPass = timeIndex_ != patch().boundaryMesh().mesh().time().timeIndex();
    if (updated() && !firstPass)
    {
        return;
    }
    prepareSurface();
    if (firstPass)
    {
        startTimeStep();
    }

    // Marked as updated now, since asking the case for its body force leads back here.
    fixedValueFvPatchVectorField::updateCoeffs();
    const riblets::adjacentFlow flow(*this, *settings_);

    step_.reset
    (
        new riblets::wallStep(*settings_, *surface_, flow, stateAtStart_, state_, *this, firstPass)
    );
    vectorField::operator=(step_->follow(flow.velocity, state_));
}


void ribletWallFvPatchVectorField::evaluate(const Pstream::commsTypes)
{
    if (step_)
    {
        vectorField::operator=(step_->follow(patchInternalField(), state_));
        log_->setRow(*this, state_, step_->iterations());
    }

    // The base class would otherwise step the wall again.
    fixedValueFvPatchVectorField::updateCoeffs();
    fixedValueFvPatchVectorField::evaluate();
}


tmp<vectorField> ribletWallFvPatchVectorField::gradientInternalCoeffs() const
{
    return
        step_
      ? -patch().deltaCoeffs()*step_->implicitFraction()
      : fixedValueFvPatchVectorField::gradientInternalCoeffs();
}


tmp<vectorField> ribletWallFvPatchVectorField::gradientBoundaryCoeffs() const
{
    tmp<vectorField> coeffs(snGrad() - cmptMultiply(gradientInternalCoeffs(), patchInternalField()));
    if (step_)
    {
        coeffs.ref() += patch().deltaCoeffs()*step_->explicitShare();
    }
    return coeffs;
}


void ribletWallFvPatchVectorField::write(Ostream& os) const
{
    fvPatchVectorField::write(os);
    if (settings_)
    {
        settings_->write(os);
    }
    forAll(state_, i)
    {
        riblets::writeField(os, riblets::stateNames[i], state_[i]);
    }
    riblets::writeField(os, "value", *this);
}


makePatchTypeField(fvPatchVectorField, ribletWallFvPatchVectorField);

}
