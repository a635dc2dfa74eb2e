// Where the riblets lie on a patch and how it moves: the entries direction, spacing and motion.
// Every riblet wall holds one, and passes on to it its constructors, mapping and writing.

#ifndef riblets_ribletSurface_H
#define riblets_ribletSurface_H

#include "wallEdges.H"
#include "wallMotion.H"

namespace Foam
{
namespace riblets
{

class ribletSurface
{
    const fvPatch& patch_;

    //- Those of direction and spacing that are rules. The others are written face by face.
    dictionary rules_;

    vectorField direction_;
    scalarField spacing_;
    wallMotion motion_;

    //- Each face as it lay when the riblets were last placed, and how it had turned by then
    vectorField centres_;
    tensorField attitude_, turn_;

    //- Made by the first update on a mesh
    std::unique_ptr<wallEdges> edges_;

    void noteFaces();
    void forgetMesh();
    void place(const bool carried);
    void checkDirection() const;
    void checkSpacing() const;

public:

    ribletSurface(const fvPatch&, const cellField&);
    ribletSurface(const fvPatch&, const cellField&, const dictionary& entries);
    ribletSurface(const ribletSurface&, const cellField&);
    ribletSurface(const ribletSurface&, const fvPatch&, const cellField&, const faceMapper&);

#ifdef OPENFOAM
    void autoMap(const faceMapper&);
    void rmap(const ribletSurface&, const labelList& faces);
#else
    void map(const ribletSurface&, const faceMapper&);
    void reset(const ribletSurface&);
#endif

    //- Call this before any of what follows, on all processors together and not in a constructor.
    //  It returns true if the riblets were placed anew: at first, and when the patch has moved.
    bool update();

    //- Along the riblets: of length one and in each face's plane
    const vectorField& direction() const { return direction_; }

    const scalarField& spacing() const { return spacing_; }
    const wallMotion& motion() const { return motion_; }
    const wallEdges& edges() const { return *edges_; }

    //- After update() returned true, turn() & v carries a vector along with each face
    const tensorField& turn() const { return turn_; }

    void write(Ostream&) const;
};

}
}

#endif
