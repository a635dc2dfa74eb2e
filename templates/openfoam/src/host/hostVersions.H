// The names that differ between OpenFOAM.com, which defines OPENFOAM, and OpenFOAM.org.

#ifndef riblets_hostVersions_H
#define riblets_hostVersions_H

#include "cyclicFvPatch.H"
#include "volFields.H"

#ifdef OPENFOAM
    #include "fvPatchFieldMapper.H"
    #include "mapDistribute.H"
#else
    #include "MRFPatchField.H"
    #include "distributionMap.H"
    #include "fixedValueFvPatchFields.H"
#endif

namespace Foam
{
namespace riblets
{

typedef DimensionedField<vector, volMesh> cellField;

#ifdef OPENFOAM

typedef mapDistribute haloMap;
typedef fvPatchFieldMapper faceMapper;

class mayTurnWithFrame {};

template<class Type>
void mapField(Field<Type>& to, const Field<Type>& from, const faceMapper& mapper)
{
    to.map(from, mapper);
}

template<class Type>
void writeField(Ostream& os, const word& name, const Field<Type>& field)
{
    field.writeEntry(name, os);
}

template<class FieldType>
bool isPresent(IOobject& file)
{
    return file.typeHeaderOk<FieldType>(true);
}

inline const tokenList& timeScheme(const fvMesh& mesh, const word& field)
{
    return mesh.ddtScheme("ddt(" + field + ")");
}

inline label oppositePatch(const cyclicFvPatch& patch) { return patch.neighbPatchID(); }

#else

typedef distributionMap haloMap;

//- A base of the walls: an unsteady MRF case stops unless one of its conditions has it
typedef MRFPatchField mayTurnWithFrame;

// fvPatchFieldMapper became fieldMapper in version 12, and no macro tells the version.
template<class Mapper>
Mapper mapperOf(void (fvPatchVectorField::*)(const fvPatchVectorField&, const Mapper&));
typedef decltype(mapperOf(&fvPatchVectorField::map)) faceMapper;

template<class Type>
void mapField(Field<Type>& to, const Field<Type>& from, const faceMapper& mapper)
{
    mapper(to, from);
}

template<class Type>
void writeField(Ostream& os, const word& name, const Field<Type>& field)
{
    writeEntry(os, name, field);
}

template<class FieldType>
bool isPresent(IOobject& file)
{
    return typeIOobject<FieldType>(file).headerOk();
}

inline const tokenList& timeScheme(const fvMesh& mesh, const word& field)
{
    return mesh.schemes().ddt("ddt(" + field + ")");
}

inline label oppositePatch(const cyclicFvPatch& patch) { return patch.nbrPatch().index(); }

#endif

//- Map values to a patch of this size. Faces that have no source get zero.
template<class Type>
void mapFaces(Field<Type>& to, const Field<Type>& from, const label size, const faceMapper& mapper)
{
    const Field<Type> source(from);
    to.setSize(size, pTraits<Type>::zero);
    mapField(to, source, mapper);
}

}
}

#endif
