// The forms of the entries "direction" and "spacing" that are rules, not lists of face values:
//
//     direction (1 0 0);
//     direction { type around; axis (0 0 1); origin (0 0 0); }
//     direction { type wallShear; field wallShearStress; }
//
//     spacing 5e-5;
//     spacing { type along; axis (1 0 0); origin (0 0 0); table ((0 5e-5) (2 8e-5)); }
//     spacing { type radial; axis (0 0 1); origin (0 0 0); table ((0.1 8e-5) (1 5e-5)); }
//     spacing { type field; field bestSpacing; }
//
// A table is linear between its rows and constant beyond them. A field is read from the folder
// of the time that the run starts from.

#ifndef riblets_layoutRules_H
#define riblets_layoutRules_H

#include "../host/hostVersions.H"

namespace Foam
{
namespace riblets
{

//- Stop with an error unless the rules that `entries` holds are well formed
void checkRules(const dictionary& entries);

//- Whether the rule takes its values from a field's file
bool readsField(const dictionary& entries, const word& name);

//- For faces with these centres. The vectors have any length, and need not lie in the wall.
vectorField directionByRule(const dictionary& entries, const fvPatch&, const vectorField& centres);

scalarField spacingByRule(const dictionary& entries, const fvPatch&, const vectorField& centres);

}
}

#endif
