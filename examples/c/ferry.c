/* A game engine's own front end for an E1P game.
 *
 *   cargo build --release
 *   cc -Iinclude examples/c/ferry.c -Ltarget/release -leli -Wl,-rpath,target/release -o ferry
 *   ./ferry examples/ferry.e1p */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

#include "eli.h"

static void ELI_CALL show(const wchar_t *phrase, const wchar_t *choice_info, void *eli) {
    (void)choice_info, (void)eli;
    printf("%ls\n", phrase);
}

static int ELI_CALL choose(const wchar_t *const *choices, size_t count, void *eli) {
    (void)count, (void)eli;
    printf("> %ls\n", choices[0]);
    return 0;
}

static void ELI_CALL send_storm(void *eli) { eli_quest_throw(eli, L"Storm"); }

static void ELI_CALL display_room(const wchar_t *name, void *eli) {
    (void)eli;
    printf("[%ls]\n", name);
}

static void ELI_CALL fare(void *p) {
    ELI_INTERFACE *eli = p;
    wchar_t result[16];
    swprintf(result, 16, L"%d", 3 * eli->table->GetParamToInt(eli, L"passengers"));
    eli->table->SetFunctionResult(eli, L"_Fare", result);
}

int main(int count, char **words) {
    static wchar_t path[4096];
    ELI_INTERFACE *eli;
    setlocale(LC_ALL, "");
    if (count != 2 || mbstowcs(path, words[1], 4095) == (size_t)-1 || !GetELIInterface(&eli)) return 2;
    eli->table->SetParam(eli, L"Gold", L"10");
    eli->table->AddFunction(eli, L"_Fare", L"num passengers", fare);

    const eli_front_end screen = {show, choose, send_storm, display_room, NULL, eli};
    int state = eli_quest_load(eli, path) ? 1 : -1;
    while (state == 1 && (state = eli_quest_step(eli, &screen)) == 1) eli_quest_tick(eli);
    if (state < 0) fprintf(stderr, "%ls", eli_last_report(eli));
    printf("gold left: %d\n", eli->table->GetParamToInt(eli, L"Gold"));
    FreeELIInterface(&eli);
    return state < 0;
}
