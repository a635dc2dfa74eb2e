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
    const riblets::wallHistory past{stateAtStart_, state_, *this, firstPass};
    step_.reset(new riblets::wallStep(*settings_, *surface_, flow, past));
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
    tmp<vectorField> coeffs = snGrad();
    coeffs.ref() -= cmptMultiply(gradientInternalCoeffs(), patchInternalField());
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
