// For tests only: Debian's Wine lacks this system library, which Rust's standard library imports.
#include <windows.h>

extern "C" BOOLEAN WINAPI SystemFunction036(PVOID, ULONG);

extern "C" __declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return SystemFunction036(bytes, static_cast<ULONG>(count));
}
