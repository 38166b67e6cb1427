/* Prints its port, waits for an editor, and prints the result of the script that it is given. */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

#include "eli.h"

int main(int count, char **arguments) {
    ELI_INTERFACE *eli;
    wchar_t path[4096];
    setlocale(LC_ALL, "");
    if (count != 2 || !GetELIInterface(&eli)) return 1;
    if (eli_listen_for_debugger(eli, 65536, L"a") || eli_listen_for_debugger(eli, 0, NULL)) return 2;
    printf("%d\n", eli_listen_for_debugger(eli, 0, L"сезам"));
    fflush(stdout);
    if (!eli_wait_for_debugger(eli, 60)) return 3;
    mbstowcs(path, arguments[1], 4096);
    printf("%ls\n", eli_run_file(eli, path, NULL, 0));
    return FreeELIInterface(&eli) ? 0 : 4;
}
