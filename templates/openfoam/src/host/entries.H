// Reading the user's entries. OpenFOAM's own readers drop whatever follows a value, so that
// "1000 [mm]" would be 1000.

#ifndef riblets_entries_H
#define riblets_entries_H

#include "dictionary.H"
#include "vector.H"

namespace Foam
{
namespace riblets
{

//- Stop with an error if anything is left of the entry
void checkNothingFollows(const dictionary& dict, const word& name, const ITstream& entry);

//- A value that takes no unit
template<class Type>
Type readPlain(const dictionary& dict, const word& name)
{
    ITstream& entry = dict.lookup(name);
    Type value;
    entry >> value;
    checkNothingFollows(dict, name, entry);
    return value;
}

template<class Type>
Type readPlain(const dictionary& dict, const word& name, const Type& otherwise)
{
    return dict.found(name) ? readPlain<Type>(dict, name) : otherwise;
}

//- A length in the mesh's unit, or in metres if it has a unit: 5e-5, 50 [um] or [mm] 0.05
scalar readLength(const dictionary& dict, const word& name);

//- A point, whose unit is read in the same way
vector readPosition(const dictionary& dict, const word& name);

//- A vector that must not be zero, scaled to length one
vector readDirection(const dictionary& dict, const word& name);

//- Stop with an error at any other entry, which may be a misspelt one
void checkEntryNames(const dictionary& dict, const wordList& known);

//- Stop with an error unless this layout of the dictionary can be read
void checkVersion(const dictionary& dict, const label version, const label newest);

template<class Type>
void writeValue(Ostream& os, const word& name, const Type& value)
{
    os.writeKeyword(name) << value << token::END_STATEMENT << nl;
}

}
}

#endif
