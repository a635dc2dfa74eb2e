// One pass of the wall through a time step, coupled to a solver whose pressure it can only lag.
//
// The wall is solved implicitly from the latest cell velocity and pressure. Each face then follows
// its own cell, in the momentum matrix and after each corrector, while the transpiration is held
// so that it stays equal to the flux.

#ifndef riblets_wallStep_H
#define riblets_wallStep_H

#include "adjacentFlow.H"
#include "wallEquations.H"
#include "wallState.H"

namespace Foam
{
namespace riblets
{

//- The time derivative is now*X - old*X0 + older*X00, all zero in a steady run
struct timeWeights
{
    bool steady;
    scalar deltaT, stepRatio, now, old, older;

    explicit timeWeights(const fvMesh& mesh);
};

class wallStep
{
    const wallSettings& settings_;
    const wallSurface& surface_;
    const adjacentFlow flow_;
    const timeWeights time_;

    // In the wall's frame, with lengths in spacings
    unknownsField solution_;
    List<spatialTensor> response_;
    scalarField distance_, transpiration_;

    //- The part of the true stress that is known before the step
    vectorField knownStress_;

    vectorField implicitFraction_;
    label iterations_;

    spatialVector unknowns(const label face, const vector& slip, const vector& flux) const;

    //- nu deltaT over the squared height of the face's cell
    scalar diffusionNumber(const label face) const;

    void setImplicitFraction();

public:

    //- start: at the end of the last time step.
    //  latest and latestValue: at the end of the last pass, which differs with outer correctors.
    wallStep
    (
        const wallSettings& settings,
        const wallSurface& surface,
        const adjacentFlow& flow,
        const wallState& start,
        const wallState& latest,
        const vectorField& latestValue,
        const bool firstPass
    );

    //- Bring the wall up to date with the cells' velocity, and return the wall's own
    vectorField follow(const vectorField& cellVelocity, wallState& state) const;

    //- For each component, the share of a fixed value's coefficient that goes in the matrix
    const vectorField& implicitFraction() const { return implicitFraction_; }

    label iterations() const { return iterations_; }
};

}
}

#endif
