// A plug-in: wrappers that a script imports. It needs only the header, not the library.
//
//   c++ -shared -fPIC -Iinclude examples/plugin/geometry.cpp -o examples/plugin/geometry.so
//   eli run examples/plugin/distance.es
#include <cmath>
#include <cwchar>

#include "eli_interface.h"

extern "C" ELI_EXPORT void ELI_CALL Distance(void *p) {
    auto *eli = static_cast<ELI_INTERFACE *>(p);
    wchar_t result[64];
    std::swprintf(result, 64, L"%.3f", std::hypot(eli->GetParamToFloat(L"x"), eli->GetParamToFloat(L"y")));
    eli->SetFunctionResult(eli->GetCurrentFuncName(), result);
}
