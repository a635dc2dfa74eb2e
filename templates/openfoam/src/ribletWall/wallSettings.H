// The user's entries of a riblet wall, checked.

#ifndef riblets_wallSettings_H
#define riblets_wallSettings_H

#include "../host/hostVersions.H"
#include "../model/wallModel.H"

namespace Foam
{
namespace riblets
{

struct wallSettings
{
    scalar spacing;
    vector direction;
    label order;
    bool mirrored;
    scalar tolerance;
    word pressureName;

    //- A given force stands in for the case's momentum sources
    bool hasBodyForce;
    vector bodyForce;

    dictionary coefficients;
    wallModel model;

    wallSettings(const dictionary& dict, const fvPatch& patch);

    void write(Ostream& os) const;
};

}
}

#endif
