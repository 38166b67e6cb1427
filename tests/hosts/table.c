/* Calls through eli.h's table from C, linked against the library. */
#include <stdio.h>
#include <wchar.h>

#include "eli.h"

_Static_assert(sizeof(ELI_TABLE) == 27 * sizeof(void *), "the table has 27 slots");

static void ELI_CALL twice(void *p) {
    ELI_INTERFACE *eli = p;
    wchar_t result[32];
    swprintf(result, 32, L"%d", 2 * eli->table->GetParamToInt(eli, L"n"));
    printf("the host, ");
    eli->table->SetFunctionResult(eli, eli->table->GetCurrentFuncName(eli), result);
}

int main(void) {
    ELI_INTERFACE *eli;
    if (!GetELIInterface(&eli)) return 1;
    eli->table->AddFunction(eli, L"_twice", L"num n", twice);
    eli->table->RunScript(eli, L"#begin; _WriteOut('the script, '); _WriteOut(_twice(21) #endl); #end;", L"", false);
    eli->table->AddToLog(eli, eli->table->GetVersion(eli));
    printf("%ls", eli->table->ShowInfoMessages(eli));
    return !FreeELIInterface(&eli);
}
