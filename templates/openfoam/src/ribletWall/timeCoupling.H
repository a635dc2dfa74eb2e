// The wall's time derivative, and the terms that keep its coupling to the solver stable.
// The diffusion number is nu deltaT over the squared height of the wall's cell.

#ifndef riblets_timeCoupling_H
#define riblets_timeCoupling_H

#include "../host/hostVersions.H"

namespace Foam
{
namespace riblets
{

//- The time derivative is now*X - old*X0 + older*X00, all zero in a steady run
struct timeWeights
{
    bool steady = false;

    //- Crank-Nicolson's pressure rings from step to step, so the wall averages the last two
    bool ringing = false;

    scalar deltaT = 0, stepRatio = 0, now = 0, old = 0, older = 0;

    timeWeights(const fvMesh& mesh, const word& velocityName)
    {
        for (const token& part : timeScheme(mesh, velocityName))
        {
            const word name(part.isWord() ? part.wordToken() : word());
            steady = steady || name == "steadyState" || name == "localEuler";
            ringing = ringing || name == "CrankNicolson";
        }
        if (!steady)
        {
            // Second-order backward differences, or first-order ones if the step grows too fast.
            deltaT = mesh.time().deltaTValue();
            const scalar ratio = deltaT/mesh.time().deltaT0Value();
            stepRatio = ratio > 2 ? 0 : ratio;
            older = sqr(stepRatio)/(1 + stepRatio)/deltaT;
            old = (1 + stepRatio)/deltaT;
            now = old - older;
        }
    }
};

// Lagging the pressure alone is unstable: the fluid's added mass throws each change of the
// transpiration w back harder. So the wall expects the pressure to rise with the change of w, as
// in a Robin coupling. These terms vanish in a steady state, with the time step and as outer
// correctors converge. Their sizes come from the Fourier modes of PISO and SIMPLE over this wall:
// two PISO correctors overshoot the pressure more and more as the diffusion number grows.

//- Fluid depth, in inertial depths of the groove, that resists a change in w's acceleration.
//  A half-space needs more than 1/4 with the backward scheme.
const scalar addedDepth = 0.75;

//- Long waves see the inertia of the whole layer of fluid, 1/depth. Where that is more than the
//  grooves' own, the rest resists a change in their acceleration.
inline scalar layerInertia
(
    const scalar layerDepth,
    const scalar inertialDepth,
    const scalar diffusionNumber
)
{
    const scalar overshoot = 1 + 0.5*min(diffusionNumber, scalar(10));
    return max(1.25*overshoot/layerDepth - 1/inertialDepth, scalar(0));
}

//- Pressure for a change in w, in units of nu/distance.
inline scalar viscousImpedance(const scalar diffusionNumber, const bool steady)
{
    return steady ? 4 : min(0.5 + 0.5*diffusionNumber + 0.4*sqr(diffusionNumber), scalar(150));
}

//- Past a diffusion number of about 10, PISO relies on the stiffness of a no-slip wall.
//  This share of it is then put in the matrix and taken out again explicitly.
inline scalar borrowedStiffness(const scalar diffusionNumber)
{
    return 0.7*sqr(diffusionNumber)/(sqr(10.0) + sqr(diffusionNumber));
}

//- The matrix is stiffer than the wall by that share, and more if the wall is oblique to the axes.
//  Extrapolating the velocity makes up for it, but rings when the step is long.
inline scalar trustInExtrapolation(const scalar diffusionNumber)
{
    return 1/(1 + sqr(diffusionNumber/10));
}

}
}

#endif
