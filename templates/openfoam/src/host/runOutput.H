// Where a wall's time series goes, and which runs may write it.

#ifndef riblets_runOutput_H
#define riblets_runOutput_H

#include "functionObject.H"
#include "hostVersions.H"

namespace Foam
{
namespace riblets
{

//- A solver's -dry-run, whose mesh is a column of cells with the case's patch names
inline bool isDryRun()
{
#ifdef OPENFOAM
    return functionObject::outputPrefix.find("dry-run") != word::npos;
#else
    return false;
#endif
}

//- Whether a solver is advancing the case. Anything else must leave its results alone.
inline bool isSolving(const Time& time)
{
    return !isDryRun() && !functionObject::postProcess && time.timeIndex() > time.startTimeIndex();
}

//- postProcessing/[<region>/]<wall type>/<patch>/<start time>/wall.dat
inline fileName timeSeriesPath(const fvPatch& patch, const word& wallType)
{
    const fvMesh& mesh = patch.boundaryMesh().mesh();
    const word region(mesh.name() == polyMesh::defaultRegion ? word::null : mesh.name());
    return
        mesh.time().globalPath()/"postProcessing"/region/wallType/patch.name()
       /Time::timeName(mesh.time().startTime().value())/"wall.dat";
}

}
}

#endif
