// A duel whose rules live in a script. Edit and save the script while it runs: the next round
// follows the new rules, and a broken script leaves the old ones in force.
//
//   cargo build --release
//   c++ -std=c++17 -Iinclude examples/cpp/arena.cpp -Ltarget/release -leli -Wl,-rpath,target/release -o arena
//   ./arena examples/cpp/rules.es        (Enter plays a round)
#include <clocale>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <map>
#include <string>

#include "eli.h"

static std::map<std::wstring, int> health = {{L"knight", 30}, {L"troll", 40}};

static void ELI_CALL get_health(void *p) {
    auto *eli = static_cast<ELI_INTERFACE *>(p);
    const auto fighter = health.find(eli->GetParamToStr(L"who"));
    if (fighter == health.end()) {
        eli_set_error(eli, L"there is no such fighter");
        return;
    }
    eli->SetFunctionResult(eli->GetCurrentFuncName(), std::to_wstring(fighter->second).c_str());
}

static void report(ELI_INTERFACE *eli) { std::fprintf(stderr, "%ls", eli_last_report(eli)); }

// Off Windows, path::wstring() throws on all but ASCII.
static std::wstring wide(const std::filesystem::path &path) {
#ifdef _WIN32
    return path.native();
#else
    std::wstring text(path.native().size(), L'\0');
    const size_t length = std::mbstowcs(text.data(), path.c_str(), text.size());
    return text.substr(0, length);
#endif
}

static void reload_if_changed(ELI_INTERFACE *eli, const std::filesystem::path &rules) {
    static std::filesystem::file_time_type loaded;
    std::error_code unreadable;
    const auto saved = std::filesystem::last_write_time(rules, unreadable);
    if (saved == loaded) return;
    loaded = saved;
    if (eli_run_file(eli, wide(rules).c_str(), nullptr, 0)) {
        std::printf("(rules loaded)\n");
    } else {
        report(eli);
    }
}

// Tells whether the defender still stands.
static bool strike(ELI_INTERFACE *eli, const wchar_t *attacker, const wchar_t *defender) {
    const wchar_t *arguments[] = {attacker, defender};
    const wchar_t *result = eli_call_method(eli, L"rules", L"Damage", arguments, 2);
    if (!result) report(eli);
    const int damage = result ? static_cast<int>(std::wcstol(result, nullptr, 10)) : 0;
    health[defender] -= damage;
    std::printf("%ls hits for %d, %ls has %d\n", attacker, damage, defender, health[defender]);
    if (health[defender] <= 0) std::printf("%ls wins\n", attacker);
    return health[defender] > 0;
}

int main(int count, char **words) {
    ELI_INTERFACE *eli = nullptr;
    if (count != 2 || !GetELIInterface(&eli)) return std::puts("usage: arena RULES.es"), 2;
    std::setlocale(LC_ALL, "");
    eli->AddFunction(L"_health", L"sym who", get_health);
    eli_set_sandbox(eli, 1);
    eli_set_max_steps(eli, 100000);
    std::string line;
    do {
        reload_if_changed(eli, std::filesystem::absolute(words[1]));
        if (!strike(eli, L"knight", L"troll") || !strike(eli, L"troll", L"knight")) break;
        std::fflush(stdout);
    } while (std::getline(std::cin, line));
    FreeELIInterface(&eli);
}
