#include "entries.H"

#include "OStringStream.H"

#include <algorithm>
#include <map>

namespace Foam
{
namespace riblets
{
namespace
{

//- Without spaces, since each version splits a unit into tokens in its own way
std::string joinedTokens(const tokenList& tokens, const label first, const label end)
{
    OStringStream text;
    for (label i = first; i < end; ++i)
    {
        text << tokens[i];
    }
    return text.str();
}

template<class Type>
Type readInMetres(const dictionary& dict, const word& name)
{
    static const std::map<std::string, scalar> metres
    {
        {"", 1}, {"[m]", 1}, {"[cm]", 1e-2}, {"[mm]", 1e-3}, {"[um]", 1e-6},
        {"[0100000]", 1}, {"[01000]", 1}
    };

    ITstream& entry = dict.lookup(name);
    if (entry.size() && entry[0].isWord() && entry[0].wordToken() == "uniform")
    {
        ++entry.tokenIndex();
    }

    // A unit may stand before the value or after it.
    const label first = entry.tokenIndex();
    std::string unit;
    if (first < entry.size() && entry[first] == token::BEGIN_SQR)
    {
        while (entry.tokenIndex() < entry.size() && unit.find(']') == unit.npos)
        {
            unit = joinedTokens(entry, first, ++entry.tokenIndex());
        }
    }
    Type value;
    entry >> value;
    unit += joinedTokens(entry, entry.tokenIndex(), entry.size());

    if (!metres.count(unit))
    {
        FatalIOErrorInFunction(dict)
            << name << " has the unit " << unit.c_str()
            << ", but it takes only [m], [cm], [mm], [um] or none" << exit(FatalIOError);
    }
    return metres.at(unit)*value;
}

}


void checkNothingFollows(const dictionary& dict, const word& name, const ITstream& entry)
{
    if (entry.tokenIndex() < entry.size())
    {
        FatalIOErrorInFunction(dict)
            << name << " is followed by "
            << joinedTokens(entry, entry.tokenIndex(), entry.size()).c_str()
            << ", but it takes one value and no unit" << exit(FatalIOError);
    }
}


scalar readLength(const dictionary& dict, const word& name)
{
    return readInMetres<scalar>(dict, name);
}


vector readPosition(const dictionary& dict, const word& name)
{
    return readInMetres<vector>(dict, name);
}


vector readDirection(const dictionary& dict, const word& name)
{
    const vector given(readPlain<vector>(dict, name));
    if (!(mag(given) > 0))
    {
        FatalIOErrorInFunction(dict) << name << " must not be zero" << exit(FatalIOError);
    }
    return given/mag(given);
}


void checkVersion(const dictionary& dict, const label version, const label newest)
{
    if (version < 1 || version > newest)
    {
        FatalIOErrorInFunction(dict)
            << "version is " << version << ", but this library reads up to version " << newest
            << ". Export it again with a newer horbc and rebuild it." << exit(FatalIOError);
    }
}


void checkEntryNames(const dictionary& dict, const wordList& known)
{
    for (const word& name : dict.toc())
    {
        if (std::find(known.begin(), known.end(), name) == known.end())
        {
            FatalIOErrorInFunction(dict)
                << name << " is not one of the entries " << known << exit(FatalIOError);
        }
    }
}

}
}
