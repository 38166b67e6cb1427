// A C++ host that pulls, saves, undoes and explores. It prints the line of each check that fails.
#include <cstdio>
#include <stdexcept>
#include <string>

#include "eli_quest.h"

#define CHECK(condition) ((condition) ? (void)0 : (void)std::printf("line %d\n", __LINE__))

static const wchar_t *const GAME =
    L"def extern flag Gold def object Ink room Shop conv Sale check (true) "
    L"print(\"Чаю?\") chinfo(\"3\") userch(\"Так\", 3) userch(\"Ні\", 0) Gold -= askchoice wait stop chat end conv end room "
    L"Initial Shop add next ref Ink enter Shop end initial";

static bool has(const wchar_t *text, const wchar_t *part) {
    return text && std::wstring(text).find(part) != std::wstring::npos;
}

static void ELI_CALL throwing(const wchar_t *, void *) { throw std::runtime_error("no screen"); }

int main() {
    ELI_INTERFACE *eli;
    eli_quest_event event;
    if (!GetELIInterface(&eli)) return 2;
    CHECK(eli_quest_advance(eli, &event) == ELI_QUEST_ERROR);
    CHECK(!eli_quest_load_text(eli, L"shop.e1p", L"conv"));
    CHECK(eli_quest_load_text(eli, L"shop.e1p", GAME));
    eli->SetParam(L"Gold", L"10");
    CHECK(eli_quest_advance(eli, nullptr) == ELI_QUEST_ERROR);
    CHECK(!eli_quest_choose(eli, 0));
    CHECK(eli_quest_advance(eli, &event) == ELI_QUEST_ROOM && has(event.text, L"Shop"));
    CHECK(eli_quest_advance(eli, &event) == ELI_QUEST_OBJECT && has(event.text, L"Ink"));
    CHECK(eli_quest_advance(eli, &event) == ELI_QUEST_TEXT && has(event.text, L"Чаю?") && has(event.choice_info, L"3"));
    CHECK(eli_quest_advance(eli, &event) == ELI_QUEST_CHOICE && event.choices == 2);
    CHECK(has(eli_quest_choice(eli, 1), L"Ні") && !eli_quest_choice(eli, 2) && !eli_quest_choose(eli, 2));
    const std::wstring saved = eli_quest_save(eli);
    CHECK(eli_quest_save_file(eli, L"shop.save") && eli_quest_undo(eli) == 0);

    CHECK(eli_quest_choose(eli, 0) && eli_quest_advance(eli, &event) == ELI_QUEST_WAIT);
    CHECK(eli_quest_advance(eli, &event) == ELI_QUEST_END && has(event.text, L"Sale") && eli->GetParamToInt(L"Gold") == 7);
    CHECK(eli_quest_undo(eli) == 1 && eli->GetParamToInt(L"Gold") == 10);

    CHECK(!eli_quest_restore(eli, saved.substr(0, 200).c_str()) && has(eli_last_error(eli), L"damaged"));
    CHECK(!eli_quest_restore_file(eli, L"absent.save") && eli_quest_restart(eli));
    const wchar_t *changes = eli_quest_restore_file(eli, L"shop.save");
    CHECK(changes && !*changes && eli_quest_advance(eli, &event) == ELI_QUEST_TEXT);

    CHECK(has(eli_quest_explore(eli, L""), L"\"complete\":true") && !eli_quest_explore(eli, L"{\"states\": 1}"));
    CHECK(eli_quest_follow(eli, L"{\"answers\": [1], \"seed\": 1, \"outcomes\": []}") && !eli_quest_follow(eli, L"["));

    const eli_front_end screen = {nullptr, nullptr, nullptr, throwing, nullptr, nullptr};
    CHECK(eli_quest_step(eli, &screen) == -1 && has(eli_last_error(eli), L"no screen"));
    FreeELIInterface(&eli);
}
