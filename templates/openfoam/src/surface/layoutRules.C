#include "layoutRules.H"

#include "../host/entries.H"

#include <algorithm>

namespace Foam
{
namespace riblets
{
namespace
{

word ruleType(const dictionary& entries, const word& name)
{
    return entries.isDict(name) ? readPlain<word>(entries.subDict(name), "type") : word::null;
}

template<class volField>
Field<typename volField::value_type> storedValues
(
    const dictionary& rule,
    const word& name,
    const fvPatch& patch
)
{
    const fvMesh& mesh = patch.boundaryMesh().mesh();
    const word start(Time::timeName(mesh.time().startTime().value()));
    IOobject file(name, start, mesh, IOobject::MUST_READ, IOobject::NO_WRITE, false);
    if (!isPresent<volField>(file))
    {
        FatalIOErrorInFunction(rule)
            << "The riblet wall " << patch.name() << " needs the " << volField::typeName << " "
            << start << "/" << name << ". Copy it from the run that wrote it."
            << exit(FatalIOError);
    }
    return volField(file, mesh).boundaryField()[patch.index()];
}

vectorField directionAround(const dictionary& rule, const vectorField& centres)
{
    checkEntryNames(rule, {"type", "axis", "origin"});
    return vectorField(readDirection(rule, "axis") ^ (centres - readPosition(rule, "origin")));
}

scalar uniformSpacing(const dictionary& entries)
{
    const scalar spacing = readLength(entries, "spacing");
    if (!(spacing > 0))
    {
        FatalIOErrorInFunction(entries)
            << "spacing is " << spacing << ", but it must be positive" << exit(FatalIOError);
    }
    return spacing;
}

scalarField tabulatedSpacing(const dictionary& rule, const vectorField& centres)
{
    checkEntryNames(rule, {"type", "axis", "origin", "table"});
    const List<scalarList> rows(readPlain<List<scalarList>>(rule, "table"));
    scalarField distances(rows.size()), spacings(rows.size());
    bool valid = rows.size() > 1;
    for (label i = 0; valid && i < rows.size(); ++i)
    {
        valid = rows[i].size() == 2 && rows[i][1] > 0 && (i == 0 || rows[i][0] > rows[i - 1][0]);
        distances[i] = valid ? rows[i][0] : 0;
        spacings[i] = valid ? rows[i][1] : 0;
    }
    if (!valid)
    {
        FatalIOErrorInFunction(rule)
            << "table needs two or more rows (distance spacing), with rising distances and"
            << " positive spacings" << exit(FatalIOError);
    }

    const vector axis(readDirection(rule, "axis"));
    const vectorField offset(centres - readPosition(rule, "origin"));
    const bool radial = readPlain<word>(rule, "type") == "radial";
    const scalarField distance(radial ? mag(axis ^ offset) : axis & offset);
    scalarField result(centres.size());
    forAll(result, facei)
    {
        const scalar x = min(max(distance[facei], distances.first()), distances.last());
        const label i =
            std::lower_bound(distances.begin() + 1, distances.end(), x) - distances.begin();
        const scalar share = (x - distances[i - 1])/(distances[i] - distances[i - 1]);
        result[facei] = spacings[i - 1] + share*(spacings[i] - spacings[i - 1]);
    }
    return result;
}

void checkRuleType(const dictionary& entries, const word& name, const wordList& types)
{
    const word type(ruleType(entries, name));
    if (entries.isDict(name) && std::find(types.begin(), types.end(), type) == types.end())
    {
        FatalIOErrorInFunction(entries)
            << name << " has the type " << type << ", which is not one of " << types
            << exit(FatalIOError);
    }
}

}


bool readsField(const dictionary& entries, const word& name)
{
    const word type(ruleType(entries, name));
    return type == "wallShear" || type == "field";
}


void checkRules(const dictionary& entries)
{
    checkRuleType(entries, "direction", {"around", "wallShear"});
    checkRuleType(entries, "spacing", {"along", "radial", "field"});

    if (readsField(entries, "direction"))
    {
        checkEntryNames(entries.subDict("direction"), {"type", "field"});
    }
    else if (entries.isDict("direction"))
    {
        directionAround(entries.subDict("direction"), vectorField());
    }
    else if (entries.found("direction"))
    {
        readDirection(entries, "direction");
    }

    if (readsField(entries, "spacing"))
    {
        checkEntryNames(entries.subDict("spacing"), {"type", "field"});
    }
    else if (entries.isDict("spacing"))
    {
        tabulatedSpacing(entries.subDict("spacing"), vectorField());
    }
    else if (entries.found("spacing"))
    {
        uniformSpacing(entries);
    }
}


vectorField directionByRule
(
    const dictionary& entries,
    const fvPatch& patch,
    const vectorField& centres
)
{
    if (!entries.isDict("direction"))
    {
        return vectorField(patch.size(), readDirection(entries, "direction"));
    }
    const dictionary& rule = entries.subDict("direction");
    if (readsField(entries, "direction"))
    {
        // wallShearStress is the stress on the fluid, which points upstream.
        const word name(readPlain<word>(rule, "field", "wallShearStress"));
        return vectorField(-storedValues<volVectorField>(rule, name, patch));
    }
    return directionAround(rule, centres);
}


scalarField spacingByRule
(
    const dictionary& entries,
    const fvPatch& patch,
    const vectorField& centres
)
{
    if (!entries.isDict("spacing"))
    {
        return scalarField(patch.size(), uniformSpacing(entries));
    }
    const dictionary& rule = entries.subDict("spacing");
    return
        readsField(entries, "spacing")
      ? storedValues<volScalarField>(rule, readPlain<word>(rule, "field"), patch)
      : tabulatedSpacing(rule, centres);
}

}
}
