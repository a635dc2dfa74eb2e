#include "wallSettings.H"

#include "../host/entries.H"
#include "Switch.H"

namespace Foam
{
namespace riblets
{
namespace
{

//- Closer to the normal than this sine, the projected direction swings from face to face
const scalar leastSine = 0.05;

scalar readSpacing(const dictionary& dict)
{
    // Nothing else is trusted before the version is known.
    checkVersion(dict, dict.lookupOrDefault<label>("version", 1));

    const scalar spacing = readScalar(dict.lookup("spacing"));
    if (!(spacing > 0))
    {
        FatalIOErrorInFunction(dict)
            << "spacing is " << spacing << ", but it must be positive" << exit(FatalIOError);
    }
    return spacing;
}

label readOrder(const dictionary& dict)
{
    const scalar order = readScalar(dict.lookup("order"));
    if (order != 1 && order != 2 && order != 3)
    {
        FatalIOErrorInFunction(dict)
            << "order is " << order << ", but it must be 1, 2 or 3" << exit(FatalIOError);
    }
    return label(order);
}

}


wallSettings::wallSettings(const dictionary& dict, const fvPatch& patch)
:
    spacing(readSpacing(dict)),
    direction(dict.lookup("direction")),
    order(readOrder(dict)),
    mirrored(dict.lookupOrDefault<Switch>("mirrored", false)),
    tolerance(dict.lookupOrDefault<scalar>("tolerance", 1e-8)),
    pressureName(dict.lookupOrDefault<word>("p", "p")),
    hasBodyForce(dict.found("bodyForce")),
    bodyForce(dict.lookupOrDefault<vector>("bodyForce", vector::zero)),
    coefficients(dict.subDict("coefficients")),
    model(dict.subDict("coefficients"), order)
{
    if (!(tolerance > 0 && tolerance < 1))
    {
        FatalIOErrorInFunction(dict)
            << "tolerance is " << tolerance << ", but it must lie between 0 and 1"
            << exit(FatalIOError);
    }
    if (!(mag(direction) > 0))
    {
        FatalIOErrorInFunction(dict) << "direction must not be zero" << exit(FatalIOError);
    }
    forAll(patch, facei)
    {
        const vector& area = patch.Sf()[facei];
        if (mag(direction ^ area) < leastSine*mag(direction)*mag(area))
        {
            FatalIOErrorInFunction(dict)
                << "direction " << direction << " is normal to the wall " << patch.name() << " at "
                << patch.Cf()[facei] << ". It must point along the riblets." << exit(FatalIOError);
        }
    }
}


void wallSettings::write(Ostream& os) const
{
    // A restart must see the same wall, whatever the case's writePrecision.
    const int precision = os.precision(15);

    writeValue(os, "version", formatVersion);
    writeValue(os, "spacing", spacing);
    writeValue(os, "direction", direction);
    writeValue(os, "order", order);
    writeValue(os, "mirrored", Switch(mirrored));
    writeValue(os, "tolerance", tolerance);
    writeValue(os, "p", pressureName);
    if (hasBodyForce)
    {
        writeValue(os, "bodyForce", bodyForce);
    }
    os.indent();
    os << word("coefficients");
    coefficients.write(os);

    os.precision(precision);
}

}
}
