// A plug-in for the tests, with the awkward cases that examples/plugin leaves out.
#include <string>

#include "eli_interface.h"

static void finish(void *p, const std::wstring &result) {
    auto *eli = static_cast<ELI_INTERFACE *>(p);
    eli->SetFunctionResult(eli->GetCurrentFuncName(), result.c_str());
}

extern "C" ELI_EXPORT void ELI_CALL Greet(void *p) {
    finish(p, std::wstring(L"Привіт, ") + static_cast<ELI_INTERFACE *>(p)->GetParamToStr(L"pName"));
}

// Frees its own library while it is running.
extern "C" ELI_EXPORT void ELI_CALL Leave(void *p) {
    static_cast<ELI_INTERFACE *>(p)->CallFunction(L"_FreeLib");
    finish(p, L"left");
}

extern "C" ELI_EXPORT void ELI_CALL Install(void *p) {
    static_cast<ELI_INTERFACE *>(p)->AddFunction(L"_installed", L"sym pName", Greet);
    finish(p, L"");
}

#ifdef UNRESOLVED
extern "C" int absent_routine();
extern "C" ELI_EXPORT void ELI_CALL Broken(void *p) { finish(p, std::to_wstring(absent_routine())); }
#endif

extern "C" ELI_EXPORT void ELI_CALL Throw(void *) { throw "from the plug-in"; }
