// The entries of a turbulent riblet wall, other than those of its surface.

#ifndef riblets_dragSettings_H
#define riblets_dragSettings_H

#include "../host/entries.H"
#include "dragTable.H"

namespace Foam
{
namespace riblets
{

struct dragSettings
{
    static const label version = 1;

    const dragTable curve;

    //- Negative if the wall is to choose it
    const scalar averagingTime;

    explicit dragSettings(const dictionary& dict)
    :
        curve(checked(dict).subDict("dragCurve")),
        averagingTime(readPlain<scalar>(dict, "averagingTime", -1))
    {
        if (dict.found("averagingTime") && !(averagingTime >= 0))
        {
            FatalIOErrorInFunction(dict)
                << "averagingTime must not be negative" << exit(FatalIOError);
        }
    }

    static const dictionary& checked(const dictionary& dict)
    {
        if (readPlain<label>(dict, "version", label(version)) != version)
        {
            FatalIOErrorInFunction(dict)
                << "This library reads version " << label(version) << " of turbulentRibletWall."
                << " Export it again with a newer horbc and rebuild it." << exit(FatalIOError);
        }
        if (!dict.isDict("dragCurve"))
        {
            FatalIOErrorInFunction(dict)
                << "turbulentRibletWall needs the entry dragCurve: include the file ribletDragCurve"
                << " of horbc's export" << exit(FatalIOError);
        }
        return dict;
    }

    void write(Ostream& os) const
    {
        // A restart must see the same wall, whatever the case's writePrecision.
        const int precision = os.precision(15);

        writeValue(os, "version", label(version));
        if (averagingTime >= 0)
        {
            writeValue(os, "averagingTime", averagingTime);
        }
        curve.write(os);

        os.precision(precision);
    }
};

}
}

#endif
