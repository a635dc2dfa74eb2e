// The wall's own velocity. The entry "motion" holds the condition that a smooth wall would have:
//
//     motion { type rotatingWallVelocity; origin (0 0 0); axis (0 0 1); omega 10; }
//
// Without it the wall moves with the mesh. In OpenFOAM.com a wall in an MRF zone turns with the
// zone, as any wall does, unless it is one of the nonRotatingPatches. The type MRFnoSlip, which
// only OpenFOAM.org has, turns it with the zone in either line.

#ifndef riblets_wallMotion_H
#define riblets_wallMotion_H

#include "../host/hostVersions.H"

#include <memory>
#include <vector>

namespace Foam
{
namespace riblets
{

class wallMotion
{
    const fvPatch& patch_;
    const cellField& cells_;

    //- Empty without the entry
    word type_;
    std::unique_ptr<fvPatchVectorField> condition_;

    //- Of a rotatingWallVelocity
    vector axis_ = Zero, origin_ = Zero;

    vectorField velocity_;

    //- The velocity and the angular velocity of each face's MRF zone; zero outside one
    vectorField frameVelocity_, frameRotation_;

    std::vector<bool> heldByFrame_;

    //- Of each MRF zone, when the frame's fields were worked out
    List<vector> zoneRotations_;

    void findFrames();
    bool turnsWithFrame(const label face) const;
    vectorField slidingRotation() const;

public:

    wallMotion(const fvPatch&, const cellField&, const dictionary& entries = dictionary::null);
    wallMotion(const wallMotion&, const cellField&);
    wallMotion(const wallMotion&, const fvPatch&, const cellField&, const faceMapper&);

#ifdef OPENFOAM
    void autoMap(const faceMapper&);
    void rmap(const wallMotion&, const labelList& faces);
#else
    void map(const wallMotion&, const faceMapper&);
    void reset(const wallMotion&);
#endif

    //- Bring all that follows up to the present time. All processors must call this together.
    void update();

    //- In the solver's frame. It has a normal part where the wall pushes the fluid.
    const vectorField& velocity() const { return velocity_; }

    //- The wall's angular velocity, as far as its mesh, its MRF zone or rotatingWallVelocity says
    vectorField rotation() const;

    //- The acceleration of the wall's material that the change of velocity() on a face leaves out
    vectorField turningAcceleration() const;

    //- The faces whose value the solver's MRF zone overwrites, and whose flux it sets to zero
    const std::vector<bool>& heldByFrame() const { return heldByFrame_; }

    //- Whether the faces are the wall itself. Otherwise the wall slides under them.
    bool followsMesh() const { return type_.empty() || type_ == "movingWallVelocity"; }

    void write(Ostream&) const;
};

}
}

#endif
