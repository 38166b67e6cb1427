// What the test hosts share.
#pragma once

#include <cstdio>
#include <initializer_list>
#include <string>

#include "eli.h"
#include "loader.h"

using Text = std::wstring;
static void *library;
static int passed, failed;

#define EXPORTED(name) reinterpret_cast<decltype(&name)>(find_symbol(library, #name))
#define CHECK(condition) ((condition) ? passed++ : (failed++, std::printf("line %d: %s\n", __LINE__, #condition)))

inline bool is(const wchar_t *text, const Text &wanted) { return text && wanted == text; }
inline bool has(const wchar_t *text, const Text &part) { return text && Text(text).find(part) != Text::npos; }
inline ELI_INTERFACE *of(void *p) { return static_cast<ELI_INTERFACE *>(p); }
inline void finish(void *p, const Text &result) { of(p)->SetFunctionResult(of(p)->GetCurrentFuncName(), result.c_str()); }

inline const wchar_t *run(ELI_INTERFACE *eli, const Text &body, const wchar_t *parameters = L"", bool log = false) {
    return eli->RunScript((L"#begin Test;\n" + body + L"\n#end;").c_str(), parameters, log);
}

inline void with_an_instance_each(std::initializer_list<void (*)(ELI_INTERFACE *)> tests) {
    for (auto test : tests) {
        ELI_INTERFACE *eli = nullptr;
        CHECK(EXPORTED(GetELIInterface)(&eli) == 1);
        test(eli);
        CHECK(EXPORTED(FreeELIInterface)(&eli) == 1 && eli == nullptr);
    }
}

inline int conclude() {
    close_library(library);
    std::printf("%d checks held, %d did not\n", passed, failed);
    return failed != 0;
}
