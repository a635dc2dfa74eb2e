// The user's entries of a riblet wall, checked. Those of its layout and motion are ribletSurface's.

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
    label order;
    bool mirrored;
    scalar tolerance;
    word pressureName;

    //- A given force stands in for the case's momentum sources
    bool hasBodyForce;
    vector bodyForce;

    dictionary coefficients;
    wallModel model;

    explicit wallSettings(const dictionary& dict);

    void write(Ostream& os) const;
};

}
}

#endif
