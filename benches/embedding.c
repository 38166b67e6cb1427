/* Times a host's calls, in ELI and in Lua, and prints the seconds for one.
 * Usage: embedding eli-call|lua-call, or embedding eli-rerun|lua-rerun TEXT */
#include <lauxlib.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <wchar.h>

#include "eli.h"

enum { CALLS = 5000000, RERUNS = 20000 };

/* The table passes results as text. This is what a host that cares would write instead of swprintf. */
static const wchar_t *decimal(int number, wchar_t *end) {
    *end = 0;
    do *--end = L'0' + number % 10;
    while (number /= 10);
    return end;
}

static void ELI_CALL eli_add(void *p) {
    ELI_INTERFACE *eli = p;
    wchar_t digits[16];
    int sum = eli->table->GetParamToInt(eli, L"a") + eli->table->GetParamToInt(eli, L"b");
    eli->table->SetFunctionResult(eli, eli->table->GetCurrentFuncName(eli), decimal(sum, digits + 15));
}

static int lua_add(lua_State *lua) {
    lua_pushnumber(lua, luaL_checknumber(lua, 1) + luaL_checknumber(lua, 2));
    return 1;
}

int main(int count, char **words) {
    static wchar_t wide[1 << 14], digits[16];
    ELI_INTERFACE *eli;
    lua_State *lua = luaL_newstate();
    if (count < 2 || !GetELIInterface(&eli)) return 2;
    luaL_openlibs(lua);
    lua_register(lua, "add", lua_add);
    eli->table->AddFunction(eli, L"_add", L"num a,num b", eli_add);

    const int is_call = count == 2, is_eli = strncmp(words[1], "eli", 3) == 0;
    const char *text = !is_call ? words[2]
                       : is_eli ? "#begin; $sum = 0; count(5000000) { $sum = _add($sum, 1); } _return($sum); #end;"
                                : "local sum = 0; for _ = 1, 5000000 do sum = add(sum, 1) end; return sum";
    mbstowcs(wide, text, sizeof wide / sizeof *wide - 1);
    double answer = 0;
    const clock_t start = clock();
    for (int round = 0; round < (is_call ? 1 : RERUNS); round++) {
        if (is_eli) {
            wcsncpy(digits, eli->table->RunScript(eli, wide, L"", false), 15);
        } else {
            if (luaL_dostring(lua, text)) return 1;
            answer = lua_tonumber(lua, -1);
            lua_settop(lua, 0);
        }
    }
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    printf("%g %.0f\n", seconds / (is_call ? CALLS : RERUNS), is_eli ? wcstod(digits, NULL) : answer);
}
