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


vectorField wallStep::knownPressureGradient(const wallHistory& past)
{
    vectorField gradient(surface_.correctedGradient(flow_.pressure)/settings_.spacing);
    for (label facei = 0; past.firstPass && facei < gradient.size(); ++facei)
    {
        startingGradient_[facei] = surface_.toMesh(facei, gradient[facei]);
        if (time_.ringing)
        {
            gradient[facei] += surface_.toWall(facei, past.start[GRAD_P0][facei]);
            gradient[facei] /= 2;
        }
    }
    return gradient;
}


vectorField wallStep::expectPressure
(
    const wallHistory& past,
    scalarField& impedance,
    scalarField& drag
) const
{
    const scalar depth = settings_.model.inertialDepth;
    const scalar ahead = past.firstPass ? time_.stepRatio : 0;

    vectorField load(surface_.size());
    scalarField pressure(surface_.size());
    forAll(load, facei)
    {
        const scalar perStep = time_.steady ? 0 : timeUnit_[facei]/time_.deltaT;
        const scalar inertial = addedDepth*depth*perStep, number = diffusionNumber(facei);
        impedance[facei] = inertial + viscousImpedance(number, time_.steady)/distance_[facei];
        drag[facei] = layerInertia(surface_.layerDepth(), depth, number)*perStep;

        // The known pressure goes with the latest w and q, and with their latest acceleration.
        const scalar w = surface_.toWall(facei, past.latestValue[facei]).z();
        const scalar w0 = surface_.toWall(facei, past.start[VALUE0][facei]).z();
        const vector& q = past.latest[GROOVE_FLUX][facei];
        const vector& q0 = past.start[GROOVE_FLUX0][facei];
        pressure[facei] = impedance[facei]*w + inertial*ahead*(w - w0);
        load[facei] = drag[facei]*surface_.toWall(facei, q + ahead*(q - q0))/settings_.spacing;
    }
    return vectorField(load + surface_.gradient(pressure));
}


wallStep::wallStep
(
    const wallSettings& settings,
    const wallSurface& surface,
    const adjacentFlow& flow,
    const wallHistory& past
)
:
    settings_(settings),
    surface_(surface),
    flow_(flow),
    time_(surface.mesh(), flow.velocityName),
    timeUnit_(sqr(settings.spacing)/flow.viscosity),
    solution_(surface.size()),
    response_(surface.size()),
    distance_(flow.distance/(flow.viscosityRatio*settings.spacing)),
    knownStress_(surface.size()),
    startingGradient_(past.latest[GRAD_P0]),
    earlierChange_(scalar(past.firstPass ? 0 : 1)*past.latest[CELL_CHANGE])
{
    const wallModel& model = settings.model;

    vectorField cell(surface.size()), force(-knownPressureGradient(past));
    forAll(cell, facei)
    {
        cell[facei] = surface.toWall(facei, flow.velocity[facei]);
        force[facei] += surface.toWall(facei, flow.bodyForce[facei]);
    }

    // The grooves are driven by the body force and the gradient of the normal stress w_z - p.
    scalarField impedance(surface.size(), Zero), drag(impedance);
    vectorField load(surface.size(), Zero);
    if (model.hasGrooveFlux)
    {
        vectorField dx, dy;
        surface.gradient(cell, dx, dy);
        const scalarField spreading(dx.component(vector::X) + dy.component(vector::Y));
        load = expectPressure(past, impedance, drag);
        load += timeUnit_*force - surface.gradient(spreading);
    }

    const wallState& start = past.start;
    unknownsField source(surface.size());
    forAll(source, facei)
    {
        const vector pastSlip = time_.old*start[SLIP][facei] - time_.older*start[SLIP0][facei];
        const vector pastFlux =
            time_.old*start[GROOVE_FLUX][facei] - time_.older*start[GROOVE_FLUX0][facei];
        const vector &f = load[facei], &u = cell[facei];
        source[facei] =
            timeUnit_[facei]*(model.inertia & unknowns(facei, pastSlip, pastFlux))
          + spatialVector(0, 0, f.x(), f.y(), u.x(), u.y());
        knownStress_[facei] =
            settings.spacing*model.grooveDepth*force[facei] + surface.toWall(facei, pastFlux);

        const vector shear = (u - surface.toWall(facei, past.latestValue[facei]))/distance_[facei];
        solution_[facei] =
            unknowns(facei, past.latest[SLIP][facei], past.latest[GROOVE_FLUX][facei])
          + spatialVector(0, 0, 0, 0, shear.x(), shear.y());
    }

    const scalarField rate(time_.now*timeUnit_);
    const wallEquations equations(model, surface, rate, distance_, impedance, drag);
    iterations_ = equations.solve(solution_, source, settings.tolerance);
    transpiration_ = transpiration(surface, solution_);
    forAll(response_, facei)
    {
        response_[facei] = equations.localResponse(facei);
    }
    splitStiffness(vectorField((past.firstPass ? time_.stepRatio : 0)*start[CELL_CHANGE]));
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
        const vector fraction = bound + borrowedStiffness(number)*(vector::one - bound);
        implicitFraction_[facei] = fraction;
        explicitShare_[facei] =
            trustInExtrapolation(number)*(cmptMultiply(fraction, change) - (stiffness & change));
    }
}


vectorField wallStep::follow(const vectorField& cellVelocity, wallState& state) const
{
    state[GRAD_P0] = startingGradient_;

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
