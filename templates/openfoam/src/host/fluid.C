#include "fluid.H"

#include "IOdictionary.H"

namespace Foam
{
namespace riblets
{
namespace
{

//- The first of these that the solver has read. Each line of OpenFOAM has its own names.
const dictionary& caseDictionary(const fvMesh& mesh, const wordList& names)
{
    for (const word& name : names)
    {
        if (mesh.foundObject<IOdictionary>(name))
        {
            return mesh.lookupObject<IOdictionary>(name);
        }
    }
    return dictionary::null;
}

const dictionary& fluidProperties(const fvMesh& mesh)
{
    return caseDictionary(mesh, {"transportProperties", "physicalProperties"});
}

//- The model in use if the simulationType is `kind`: laminar, RAS or LES
word stressModel(const fvMesh& mesh, const word& kind)
{
    const dictionary& dict = caseDictionary(mesh, {"turbulenceProperties", "momentumTransport"});
    if (dict.lookupOrDefault<word>("simulationType", "") != kind || !dict.isDict(kind))
    {
        return word::null;
    }
    const dictionary& model = dict.subDict(kind);
    return model.lookupOrDefault<word>("model", model.lookupOrDefault<word>(kind + "Model", ""));
}

//- A laminar model with a viscosity of its own leaves the field nu as it was
const volScalarField* laminarModelViscosity(const fvMesh& mesh)
{
    const word model(stressModel(mesh, "laminar"));
    for (const word& name : wordList{word(model + ":nu"), "strainRateViscosityModel:nu"})
    {
        if (mesh.foundObject<volScalarField>(name))
        {
            return &mesh.lookupObject<volScalarField>(name);
        }
    }
    return nullptr;
}

}


const volScalarField* viscosityField(const fvMesh& mesh)
{
    const volScalarField* own = laminarModelViscosity(mesh);
    return
        !own && mesh.foundObject<volScalarField>("nu")
      ? &mesh.lookupObject<volScalarField>("nu")
      : own;
}


scalarField viscosityOn(const fvPatch& patch)
{
    const fvMesh& mesh = patch.boundaryMesh().mesh();
    if (const volScalarField* nu = viscosityField(mesh))
    {
        return nu->boundaryField()[patch.index()];
    }
    if (!fluidProperties(mesh).found("nu"))
    {
        FatalErrorInFunction
            << "The riblet wall " << patch.name() << " found neither a field nu nor an entry nu in"
            << " transportProperties or physicalProperties" << exit(FatalError);
    }
    const dimensionedScalar nu("nu", dimArea/dimTime, fluidProperties(mesh));
    return scalarField(patch.size(), nu.value());
}


void checkRheology(const fvPatch& patch)
{
    const fvMesh& mesh = patch.boundaryMesh().mesh();
    const dictionary& properties = fluidProperties(mesh);
    const word laminar(stressModel(mesh, "laminar"));
    word model(properties.lookupOrDefault<word>("transportModel", "Newtonian"));
    model = properties.lookupOrDefault<word>("viscosityModel", model);

    if (laminarModelViscosity(mesh))
    {
        model = laminar;
    }
    else if (!laminar.empty() && laminar != "Stokes" && laminar.find("Newtonian") == word::npos)
    {
        FatalErrorInFunction
            << "The riblet wall " << patch.name() << " cannot take the viscoelastic model "
            << laminar << ": its coefficients hold for a purely viscous fluid" << exit(FatalError);
    }
    if (model != "Newtonian" && model != "constant")
    {
        WarningInFunction
            << "The fluid is not Newtonian (" << model << "). The riblet wall " << patch.name()
            << " takes the viscosity on each face as uniform through the grooves, so its slip is"
            << " an estimate." << endl;
    }
}


word averagingModel(const fvMesh& mesh)
{
    const word filtered(stressModel(mesh, "LES"));
    return filtered.find("DES") == word::npos ? stressModel(mesh, "RAS") : filtered;
}

}
}
