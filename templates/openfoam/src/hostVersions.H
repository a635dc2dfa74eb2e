// The names that differ between OpenFOAM.com, which defines OPENFOAM, and OpenFOAM.org.

#ifndef riblets_hostVersions_H
#define riblets_hostVersions_H

#include "volFields.H"

#ifdef OPENFOAM
    #include "fvPatchFieldMapper.H"
    #include "mapDistribute.H"
#else
    #include "distributionMap.H"
    #include "fixedValueFvPatchFields.H"
#endif

namespace Foam
{
namespace riblets
{

#ifdef OPENFOAM

typedef mapDistribute haloMap;
typedef fvPatchFieldMapper faceMapper;

inline void mapField(vectorField& to, const vectorField& from, const faceMapper& mapper)
{
    to.map(from, mapper);
}

inline void writeField(Ostream& os, const word& name, const vectorField& field)
{
    field.writeEntry(name, os);
}

inline const tokenList& timeScheme(const fvMesh& mesh, const word& field)
{
    return mesh.ddtScheme("ddt(" + field + ")");
}

#else

typedef distributionMap haloMap;

// fvPatchFieldMapper became fieldMapper in version 12, and no macro tells the version.
template<class Mapper>
Mapper mapperOf(void (fvPatchVectorField::*)(const fvPatchVectorField&, const Mapper&));
typedef decltype(mapperOf(&fvPatchVectorField::map)) faceMapper;

inline void mapField(vectorField& to, const vectorField& from, const faceMapper& mapper)
{
    mapper(to, from);
}

inline void writeField(Ostream& os, const word& name, const vectorField& field)
{
    writeEntry(os, name, field);
}

inline const tokenList& timeScheme(const fvMesh& mesh, const word& field)
{
    return mesh.schemes().ddt("ddt(" + field + ")");
}

#endif

}
}

#endif
