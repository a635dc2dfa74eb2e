// The time series of a wall's force and groove flux, one row a step, in
// postProcessing/ribletWall/<patch>/<start time>/wall.dat

#ifndef riblets_wallLog_H
#define riblets_wallLog_H

#include "wallState.H"

#include <fstream>

namespace Foam
{
namespace riblets
{

class wallLog
{
    fileName warnings_;
    std::ofstream file_;
    std::streampos rowStart_;
    scalar time_;

public:

    explicit wallLog(const fvPatch& patch);

    void startRow(const scalar time);

    //- Add a line to warnings.txt, beside the time series
    void note(const string& text) const;

    //- A condition cannot know which corrector is the last, so each one rewrites the row.
    //  All processors must call this together.
    void setRow(const fvPatch& patch, const wallState& state, const label iterations);
};

}
}

#endif
