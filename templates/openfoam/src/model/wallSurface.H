// The wall patch as a surface: the riblets' frame on each face, and derivatives along the wall.
//
// x runs along the riblets, y across them and z into the fluid. Lengths are in riblet spacings.
// The divergence is minus the adjoint of the gradient, so the discrete wall stays passive, and
// it sums to zero over the patch: the grooves are closed where the patch ends.

#ifndef riblets_wallSurface_H
#define riblets_wallSurface_H

#include "../host/hostVersions.H"

#include <memory>
#include <vector>

namespace Foam
{
namespace riblets
{

class wallSurface
{
    //- An edge as one of its two faces sees it. Each vector is the edge's length times its
    //  outward normal times the interpolation weight of the face beyond, in that face's frame.
    struct link
    {
        label face, other;
        scalar ownX, ownY, otherX, otherY;
    };

    const fvMesh& mesh_;
    std::vector<link> links_;
    std::unique_ptr<haloMap> halo_;
    vectorField centres_;
    scalarField area_;

    //- Rows: the x, y and z axes
    tensorField frame_;

    //- Makes the gradient exact for linear fields on skewed faces
    tensorField skewCorrection_;

    symmTensorField stencilWeight_;
    scalar layerDepth_;

    void connect(const fvPatch& patch, const scalar spacing);

    //- This processor's values, then those that the map fetches from others
    template<class Type>
    static List<Type> extended(const haloMap& map, const UList<Type>& values)
    {
        List<Type> all(values);
        if (Pstream::parRun())
        {
            map.distribute(all);
        }
        return all;
    }

public:

    wallSurface
    (
        const fvPatch& patch,
        const vector& direction,
        const scalar spacing,
        const bool mirrored
    );

    const fvMesh& mesh() const { return mesh_; }
    label size() const { return area_.size(); }
    const tensorField& frame() const { return frame_; }
    const vectorField& centres() const { return centres_; }

    //- The half-height of a channel with this volume and two such walls
    scalar layerDepth() const { return layerDepth_; }

    //- The diagonal of minus d/dx_i d/dx_j, as these operators form it
    const symmTensorField& stencilWeight() const { return stencilWeight_; }

    vector toWall(const label face, const vector& v) const { return frame_[face] & v; }
    vector toMesh(const label face, const vector& v) const { return v & frame_[face]; }

    template<class Type>
    void gradient(const Field<Type>& values, Field<Type>& dx, Field<Type>& dy) const
    {
        const List<Type> all(extended(*halo_, values));
        dx = Field<Type>(size(), Zero);
        dy = dx;
        for (const link& l : links_)
        {
            const Type step = (all[l.other] - all[l.face])/area_[l.face];
            dx[l.face] += l.ownX*step;
            dy[l.face] += l.ownY*step;
        }
    }

    template<class Type>
    Field<Type> divergence(const Field<Type>& fluxX, const Field<Type>& fluxY) const
    {
        const List<Type> x(extended(*halo_, fluxX)), y(extended(*halo_, fluxY));
        Field<Type> result(size(), Zero);
        for (const link& l : links_)
        {
            result[l.face] +=
                (l.ownX*x[l.face] + l.ownY*y[l.face]) - (l.otherX*x[l.other] + l.otherY*y[l.other]);
        }
        result /= area_;
        return result;
    }

    //- As (x, y, 0)
    vectorField gradient(const scalarField& values) const;

    //- With the skewness correction, for terms that are known already
    vectorField correctedGradient(const scalarField& values) const;
};

}
}

#endif
