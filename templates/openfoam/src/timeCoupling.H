// The wall's time derivative, and the terms that keep its coupling to the solver stable.
// The diffusion number is nu deltaT over the squared height of the wall's cell.

#ifndef riblets_timeCoupling_H
#define riblets_timeCoupling_H

#include "hostVersions.H"
#include "localEulerDdtScheme.H"

namespace Foam
{
namespace riblets
{

//- The time derivative is now*X - old*X0 + older*X00, all zero in a steady run
struct timeWeights
{
    bool steady;
    scalar deltaT = 0, stepRatio = 0, now = 0, old = 0, older = 0;

    explicit timeWeights(const fvMesh& mesh)
    :
        steady(hasSteadyScheme(mesh) || fv::localEulerDdt::enabled(mesh))
    {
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
// correctors converge. Their sizes come from the Fourier modes of PISO and SIMPLE over this wall.

//- Fluid depth, in inertial depths of the groove, that resists a change in w's acceleration.
//  A half-space needs more than 1/8.
const scalar addedDepth = 0.3;

//- Pressure for a change in w, in units of nu/distance. Two PISO correctors overshoot the
//  pressure more and more as the diffusion number grows.
inline scalar viscousImpedance(const scalar diffusionNumber, const bool steady)
{
    return steady ? 4 : 0.5*(1 + min(diffusionNumber, scalar(100)));
}

//- Past a diffusion number of about 30, PISO relies on the stiffness of a no-slip wall.
//  This share of it is then put in the matrix and taken out again explicitly.
inline scalar borrowedStiffness(const scalar diffusionNumber)
{
    return 0.5*sqr(diffusionNumber)/(sqr(40.0) + sqr(diffusionNumber));
}

//- On a wall that is oblique to the axes, the matrix is stiffer than the wall. Extrapolating the
//  velocity makes up for that, but rings when the step is too long to resolve the wall's cell.
inline scalar trustInExtrapolation(const scalar diffusionNumber)
{
    return 1/(1 + sqr(diffusionNumber/10));
}

}
}

#endif
