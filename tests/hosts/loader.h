// Loads the library at run time, as the original's hosts do.
#pragma once

#ifdef _WIN32
#include <windows.h>
inline void *open_library(const char *path) { return LoadLibraryA(path); }
inline void *find_symbol(void *library, const char *name) { return (void *)GetProcAddress((HMODULE)library, name); }
inline void close_library(void *library) { FreeLibrary((HMODULE)library); }
#else
#include <dlfcn.h>
inline void *open_library(const char *path) { return dlopen(path, RTLD_NOW); }
inline void *find_symbol(void *library, const char *name) { return dlsym(library, name); }
inline void close_library(void *library) { dlclose(library); }
#endif
