#include "wallLog.H"

#include "../host/runOutput.H"
#include "OSspecific.H"

#include <iomanip>

namespace Foam
{
namespace riblets
{

wallLog::wallLog(const fvPatch& patch)
:
    time_(0)
{
    if (!Pstream::master())
    {
        return;
    }
    const fileName path(timeSeriesPath(patch, "ribletWall"));
    mkDir(path.path());
    warnings_ = path.path()/"warnings.txt";
    rm(warnings_);
    file_.open(path.c_str());
    file_
        << "# ribletWall version 1\n"
        << "# force: along the wall, on the solid, over density. grooveFlux: mean per width.\n"
        << "# time area force_x force_y force_z grooveFlux_x grooveFlux_y grooveFlux_z"
        << " netFlux grossFlux iterations\n"
        << std::scientific << std::setprecision(14);
    if (!file_)
    {
        FatalErrorInFunction << "Cannot write " << path << exit(FatalError);
    }
}


void wallLog::startRow(const scalar time)
{
    time_ = time;
    rowStart_ = file_.tellp();
}


void wallLog::note(const string& text) const
{
    if (Pstream::master())
    {
        std::ofstream(warnings_.c_str(), std::ios::app) << text.c_str() << "\n";
    }
}


void wallLog::setRow(const fvPatch& patch, const wallState& state, const label iterations)
{
    const scalarField& area = patch.magSf();
    const scalarField flux(state[RELATIVE_VALUE] & patch.Sf());
    tensor sums
    (
        sum(area*state[WALL_STRESS]),
        sum(area*state[GROOVE_FLUX]),
        vector(sum(area), sum(flux), sum(mag(flux)))
    );
    reduce(sums, sumOp<tensor>(), UPstream::msgType() + 1);

    if (Pstream::master())
    {
        const scalar total = sums.zx();
        const vector force = sums.x(), mean = sums.y()/max(total, VSMALL);
        file_.seekp(rowStart_);
        for
        (
            const scalar entry :
            {
                time_, total, force.x(), force.y(), force.z(), mean.x(), mean.y(), mean.z(),
                sums.zy(), sums.zz()
            }
        )
        {
            file_ << std::setw(22) << entry << ' ';
        }
        file_ << std::setw(4) << iterations << std::endl;
    }
}

}
}
