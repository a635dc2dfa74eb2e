#include "adjacentFlow.H"

#include "../host/fluid.H"
#include "fvMatrices.H"

#ifdef OPENFOAM
    #include "fvOptions.H"
#else
    #include "fvConstraints.H"
    #include "fvModels.H"
#endif

namespace Foam
{
namespace riblets
{
namespace
{

//- The value per volume, in the patch's cells, of a source term held as a matrix
vectorField valueOf(const fvVectorMatrix& term, const fvPatch& patch)
{
    vectorField value(patch.size());
    forAll(value, facei)
    {
        const label celli = patch.faceCells()[facei];
        const scalar diagonal = term.hasDiag() ? term.diag()[celli] : 0;
        value[facei] =
            (diagonal*term.psi()[celli] - term.source()[celli])/term.psi().mesh().V()[celli];
    }
    return value;
}

vectorField momentumSources(const volVectorField& U, const fvPatch& patch)
{
    const fvMesh& mesh = U.mesh();
    vectorField force(patch.size(), Zero);

#ifdef OPENFOAM
    if (mesh.foundObject<fv::options>("fvOptions"))
    {
        fv::options& options = fv::options::New(mesh);
        if (static_cast<const fv::optionList&>(options).size())
        {
            force += valueOf(options(const_cast<volVectorField&>(U))(), patch);
        }
    }
#else
    if (mesh.foundObject<fvModels>("fvModels") && fvModels::New(mesh).addsSupToField(U.name()))
    {
        force += valueOf(fvModels::New(mesh).source(U)(), patch);
    }
    if (mesh.foundObject<fvConstraints>("fvConstraints"))
    {
        // Here meanVelocityForce is a constraint. It is given an equation of its own to add to,
        // whose diagonal it forgets when the solver hands it the real one.
        const PtrListDictionary<fvConstraint>& constraints = fvConstraints::New(mesh);
        forAll(constraints, i)
        {
            const fvConstraint& constraint = constraints[i];
            const bool drives =
                constraint.type() == "meanVelocityForce"
             || constraint.type() == "patchMeanVelocityForce";
            if (drives && constraint.constrainsField(U.name()))
            {
                fvVectorMatrix equation(U, U.dimensions()*dimVolume/dimTime);
                equation.diag() = 1;
                constraint.constrain(equation, U.name());
                equation.diag() = 0;
                force -= valueOf(equation, patch);
            }
        }
    }
#endif

    return force;
}

}


adjacentFlow::adjacentFlow(const fvPatchVectorField& wall, const wallSettings& settings)
:
    velocityName(wall.internalField().name()),
    velocity(wall.patchInternalField()),
    viscosity(viscosityOn(wall.patch())),
    bodyForce(wall.size(), settings.bodyForce),
    distance(1/wall.patch().deltaCoeffs()),
    viscosityRatio(wall.size(), scalar(1))
{
    const fvPatch& patch = wall.patch();
    const fvMesh& mesh = patch.boundaryMesh().mesh();

    if (viscosity.size() && !(min(viscosity) > 0))
    {
        FatalErrorInFunction
            << "The riblet wall " << patch.name() << " needs a positive viscosity nu"
            << exit(FatalError);
    }

    const volScalarField& p = mesh.lookupObject<volScalarField>(settings.pressureName);
    if (p.dimensions() != sqr(dimLength/dimTime) || p.boundaryField()[patch.index()].fixesValue())
    {
        FatalErrorInFunction
            << "The riblet wall " << patch.name() << " needs a kinematic pressure " << p.name()
            << " with the condition fixedFluxPressure or zeroGradient" << exit(FatalError);
    }
    pressure = p.boundaryField()[patch.index()].patchInternalField();

    if (!settings.hasBodyForce)
    {
        bodyForce = momentumSources(mesh.lookupObject<volVectorField>(velocityName), patch);
    }
    if (mesh.foundObject<volScalarField>("nut"))
    {
        const volScalarField& nut = mesh.lookupObject<volScalarField>("nut");
        viscosityRatio += max(nut.boundaryField()[patch.index()], scalar(0))/viscosity;
    }
}

}
}
