#include "wallStep.H"

namespace Foam
{
namespace riblets
{

spatialVector wallStep::unknowns(const label face, const vector& slip, const vector& flux) const
{
    const vector x = surface_.toWall(face, slip), q = surface_.toWall(face, flux)/settings_.spacing;
    return spatialVector(x.x(), x.y(), q.x(), q.y(), 0, 0);
}


scalar wallStep::diffusionNumber(const label face) const
{
    return flow_.viscosity[face]*time_.deltaT/sqr(2*flow_.distance[face]);
}


wallStep::wallStep
(
    const wallSettings& settings,
    const wallSurface& surface,
    const adjacentFlow& flow,
    const wallState& start,
    const wallState& latest,
    const vectorField& latestValue,
    const bool firstPass
)
:
    settings_(settings),
    surface_(surface),
    flow_(flow),
    time_(surface.mesh()),
    solution_(surface.size()),
    response_(surface.size()),
    distance_(flow.distance/(flow.viscosityRatio*settings.spacing)),
    knownStress_(surface.size()),
    earlierChange_(scalar(firstPass ? 0 : 1)*latest[CELL_CHANGE])
{
    const wallModel& model = settings.model;
    const scalar s = settings.spacing;
    const scalarField timeUnit(sqr(s)/flow.viscosity), rate(time_.now*timeUnit);

    vectorField cell(surface.size()), dx, dy;
    forAll(cell, facei)
    {
        cell[facei] = surface.toWall(facei, flow.velocity[facei]);
    }
    surface.gradient(cell, dx, dy);

    // The normal stress w_z - p, and what the wall expects to be added to it at the old w.
    scalarField normalStress(surface.size(), Zero), impedance(normalStress);
    for (label facei = 0; model.hasGrooveFlux && facei < surface.size(); ++facei)
    {
        const scalar w = surface.toWall(facei, latestValue[facei]).z();
        const scalar w0 = surface.toWall(facei, start[VALUE0][facei]).z();
        const scalar viscous =
            viscousImpedance(diffusionNumber(facei), time_.steady)/distance_[facei];
        const scalar inertial =
            time_.steady ? 0 : addedDepth*model.inertialDepth*timeUnit[facei]/time_.deltaT;

        impedance[facei] = viscous + inertial;
        normalStress[facei] =
            impedance[facei]*w + (firstPass ? inertial*time_.stepRatio*(w - w0) : 0)
          - dx[facei].x() - dy[facei].y();
    }
    scalarField stressX, stressY;
    surface.gradient(normalStress, stressX, stressY);
    const vectorField pressureGradient(surface.correctedGradient(flow.pressure)/s);

    unknownsField source(surface.size());
    forAll(source, facei)
    {
        const vector force = surface.toWall(facei, flow.bodyForce[facei]) - pressureGradient[facei];
        const vector pastSlip = time_.old*start[SLIP][facei] - time_.older*start[SLIP0][facei];
        const vector pastFlux =
            time_.old*start[GROOVE_FLUX][facei] - time_.older*start[GROOVE_FLUX0][facei];

        spatialVector& b = source[facei];
        b = timeUnit[facei]*(model.inertia & unknowns(facei, pastSlip, pastFlux));
        if (model.hasGrooveFlux)
        {
            b[FLUX_X] += stressX[facei] + timeUnit[facei]*force.x();
            b[FLUX_Y] += stressY[facei] + timeUnit[facei]*force.y();
        }
        b[SHEAR_X] = cell[facei].x();
        b[SHEAR_Y] = cell[facei].y();
        knownStress_[facei] = s*model.grooveDepth*force + surface.toWall(facei, pastFlux);

        const vector shear =
            (cell[facei] - surface.toWall(facei, latestValue[facei]))/distance_[facei];
        solution_[facei] =
            unknowns(facei, latest[SLIP][facei], latest[GROOVE_FLUX][facei])
          + spatialVector(0, 0, 0, 0, shear.x(), shear.y());
    }

    const wallEquations equations(model, surface, rate, distance_, impedance);
    iterations_ = equations.solve(solution_, source, settings.tolerance);
    transpiration_ = transpiration(surface, solution_);
    forAll(response_, facei)
    {
        response_[facei] = equations.localResponse(facei);
    }
    splitStiffness(vectorField((firstPass ? time_.stepRatio : 0)*start[CELL_CHANGE]));
}


void wallStep::splitStiffness(const vectorField& expectedChange)
{
    implicitFraction_.setSize(surface_.size());
    explicitShare_.setSize(surface_.size());
    forAll(implicitFraction_, facei)
    {
        const spatialTensor& r = response_[facei];
        const scalar d = distance_[facei], number = diffusionNumber(facei);
        const tensor local
        (
            d*r(SHEAR_X, SHEAR_X), d*r(SHEAR_X, SHEAR_Y), 0,
            d*r(SHEAR_Y, SHEAR_X), d*r(SHEAR_Y, SHEAR_Y), 0,
            0, 0, 1
        );
        const tensor& frame = surface_.frame()[facei];
        const tensor stiffness = frame.T() & local & frame;

        // The solver takes the components one by one, so the matrix gets a diagonal bound.
        const vector bound = min(cmptMag(stiffness) & vector::one, vector::one);
        const vector& change = expectedChange[facei];
        implicitFraction_[facei] = bound + borrowedStiffness(number)*(vector::one - bound);
        explicitShare_[facei] =
            trustInExtrapolation(number)*(cmptMultiply(bound, change) - (stiffness & change));
    }
}


vectorField wallStep::follow(const vectorField& cellVelocity, wallState& state) const
{
    const scalar s = settings_.spacing;
    vectorField value(surface_.size());
    forAll(value, facei)
    {
        const vector cell = surface_.toWall(facei, cellVelocity[facei]);
        const vector change = cell - surface_.toWall(facei, flow_.velocity[facei]);
        const spatialVector y =
            solution_[facei]
          + (response_[facei] & spatialVector(0, 0, 0, 0, change.x(), change.y()));

        const vector shear(y[SHEAR_X], y[SHEAR_Y], 0), flux(s*y[FLUX_X], s*y[FLUX_Y], 0);
        vector velocity = cell - distance_[facei]*shear;
        velocity.z() = transpiration_[facei];

        // The momentum balance of the fluid in the grooves gives the stress on the solid.
        vector stress =
            flow_.viscosity[facei]*shear/s - velocity.z()*velocity
          + knownStress_[facei] - time_.now*flux;
        stress.z() = 0;

        value[facei] = surface_.toMesh(facei, velocity);
        state[SLIP][facei] = surface_.toMesh(facei, vector(y[SLIP_X], y[SLIP_Y], 0));
        state[GROOVE_FLUX][facei] = surface_.toMesh(facei, flux);
        state[WALL_STRESS][facei] = surface_.toMesh(facei, stress);
        state[CELL_CHANGE][facei] = earlierChange_[facei] + surface_.toMesh(facei, change);
    }
    return value;
}

}
}
