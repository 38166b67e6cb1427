// What must not take a host down, or take anything from it. Usage: unharmed LIBRARY
// The library's folder must hold the test plug-ins.
#include <xmmintrin.h>

#include <cstring>
#include <exception>
#include <stdexcept>

#include "checks.h"

#ifdef _WIN32
#include <direct.h>
#endif
#include <csignal>
#include <unistd.h>

static const wchar_t *caught(ELI_INTERFACE *eli, func_ptr wrapper) {
    eli->AddFunction(L"_f", L"", wrapper);
    return run(eli, L"#protect { _f(); _return(unharmed); } _return(_LastError());");
}

// 32-bit MinGW unwinds by tables that each statically linked module keeps to itself.
#if !defined(_WIN32) || defined(_WIN64)
static int alive;
struct Counted {
    Counted() { alive++; }
    Counted(const Counted &) { alive++; }
    ~Counted() { alive--; }
};

static void cpp_exceptions(ELI_INTERFACE *eli) {
    CHECK(is(caught(eli, [](void *p) ELI_CALL {
        Counted local;
        finish(p, L"1");
        throw std::out_of_range("немає");
    }), L"the host's function `_f` threw an exception: немає"));
    CHECK(is(caught(eli, [](void *) ELI_CALL { throw Counted(); }), L"the host's function `_f` threw an exception"));
    CHECK(has(caught(eli, [](void *) ELI_CALL { throw 7; }), L"threw an exception") && alive == 0);
    CHECK(has(caught(eli, [](void *) ELI_CALL { std::rethrow_exception(std::make_exception_ptr(std::runtime_error("again"))); }), L": again"));
    CHECK(has(run(eli, L"_ImportFunc(_ConnectLib(.\\plugin.dll), Throw, '_g', ''); #protect { _g(); } _return(_LastError());"), L"from the plug-in"));
    CHECK(is(caught(eli, [](void *p) ELI_CALL { finish(p, run(of(p), L"_g();")); }), L"unharmed"));

    EXPORTED(eli_set_output)(eli, [](const wchar_t *, void *) ELI_CALL -> int { throw std::runtime_error("full"); }, nullptr);
    EXPORTED(eli_set_input)(eli, [](void *) ELI_CALL -> const wchar_t * { throw std::runtime_error("shut"); }, nullptr);
    CHECK(is(run(eli, L"_WriteOut(a);"), L"-err-") && has(eli->ShowInfoMessages(), L"full"));
    CHECK(is(run(eli, L"_ReadIn($a);"), L"-err-") && has(eli->ShowInfoMessages(), L"shut"));
#ifndef _WIN32
    CHECK(std::uncaught_exceptions() == 0);
#endif
}
#else
static void cpp_exceptions(ELI_INTERFACE *) {}
#endif

#ifdef _WIN32
// This is how C++Builder, Delphi and Visual C++ throw.
static void structured_exceptions(ELI_INTERFACE *eli) {
    static DWORD code;
    for (DWORD each : {0x0eeffaceu, 0x0eedfadeu, 0xe06d7363u}) {
        code = each;
        CHECK(has(caught(eli, [](void *) ELI_CALL { RaiseException(code, EXCEPTION_NONCONTINUABLE, 0, nullptr); }), L"threw an exception"));
    }
    CHECK(is(caught(eli, [](void *p) ELI_CALL { finish(p, L"1"); }), L"unharmed"));
}
#else
static void structured_exceptions(ELI_INTERFACE *) {}
#endif

struct FloatMode {
    unsigned sse;
    unsigned short x87;

    static FloatMode current() {
        FloatMode mode{_mm_getcsr() & ~_MM_EXCEPT_MASK, 0};
        asm volatile("fnstcw %0" : "=m"(mode.x87));
        return mode;
    }
    void set() const {
        _mm_setcsr(sse);
        asm volatile("fnclex; fldcw %0" : : "m"(x87));
    }
    // One reserved bit always reads as set.
    bool is_current() const { return current().sse == sse && (current().x87 | 0x40) == (x87 | 0x40); }
};

// As C++Builder leaves them: an invalid operation, a division by zero or an overflow traps.
static const FloatMode TRAPPING{0x1900, 0x1332};

static void trapping_floats(ELI_INTERFACE *eli) {
    const FloatMode usual = FloatMode::current();
    const Text overflow = L"$x = 10; while (1) { $x = $x * $x; }";
    TRAPPING.set();
    ELI_INTERFACE *other = nullptr;
    CHECK(EXPORTED(GetELIInterface)(&other) && EXPORTED(FreeELIInterface)(&other));
    CHECK(is(run(eli, overflow), L"-err-") && is(run(eli, L"$a = 7 / 2; _return($a abc);"), L"3.500abc"));
    eli->SetParam(L"large", (L"1" + Text(50, L'0')).c_str());
    CHECK(eli->GetParamToFloat(L"large") > 1e38f && eli->GetParamToInt(L"large") > 0 && TRAPPING.is_current());
    usual.set();

    eli->AddFunction(L"_trap", L"num n", [](void *p) ELI_CALL {
        TRAPPING.set();
        CHECK(of(p)->GetParamToInt(L"n") > 0 && of(p)->GetParamToFloat(L"large") > 1e38f && TRAPPING.is_current());
        finish(p, L"1");
    });
    CHECK(is(run(eli, L"_trap(2.5); _trap(99999999999); " + overflow), L"-err-") && usual.is_current());
    EXPORTED(eli_set_input)(eli, [](void *) ELI_CALL -> const wchar_t * { return TRAPPING.set(), L"a"; }, nullptr);
    CHECK(is(run(eli, L"_ReadIn($a); " + overflow), L"-err-") && usual.is_current());
}

static void whole_arguments(ELI_INTERFACE *eli) {
    eli->AddFunction(L"_cut", L"num n", [](void *p) ELI_CALL { finish(p, std::to_wstring(of(p)->GetParamToInt(L"n")) + L";"); });
    CHECK(is(run(eli, L"_return(_cut(0.9) _cut(-0.9) _cut(-7.9) _cut(1) _cut(2147483647.5) _cut(3000000000));"),
             L"0;0;-7;1;2147483647;2147483647;"));
}

static void standard_input(ELI_INTERFACE *eli) {
#ifdef _WIN32
    HANDLE ends[2];
    CreatePipe(&ends[0], &ends[1], nullptr, 0), SetStdHandle(STD_INPUT_HANDLE, ends[0]);
    DWORD count;
    const auto type = [&](const char *text) { WriteFile(ends[1], text, std::strlen(text), &count, nullptr); };
    const auto take = [&](char *text, size_t size) { return ReadFile(ends[0], text, size, &count, nullptr) ? count : 0; };
#else
    int ends[2];
    CHECK(pipe(ends) == 0 && dup2(ends[0], 0) == 0);
    const auto type = [&](const char *text) { return write(ends[1], text, std::strlen(text)); };
    const auto take = [&](char *text, size_t size) { return read(0, text, size); };
#endif
    const Text line = L"_ReadIn($a); _return($a);";
    char rest[16] = "";
    type("one\ntwo\n");
    CHECK(is(run(eli, line), L"one") && take(rest, sizeof rest) == 4);
    EXPORTED(eli_set_timeout)(eli, 0.2);
    CHECK(is(run(eli, line), L"-err-") && has(EXPORTED(eli_last_error)(eli), L"time-limit"));
    type("mine\n");
    CHECK(take(rest, sizeof rest) == 5);
    type("ha");
    CHECK(is(run(eli, line), L"-err-"));
    type("lf\n");
    CHECK(is(run(eli, line), L"half"));
#ifndef _WIN32
    type("host\nscript\nhost\n");
    CHECK(std::fgets(rest, sizeof rest, stdin) && is(run(eli, line), L"script") && std::getchar() == 'h');
#endif
    EXPORTED(eli_set_input)(eli, [](void *) ELI_CALL { return ELI_NO_LINE_YET; }, nullptr);
    CHECK(is(run(eli, line), L"-err-") && has(EXPORTED(eli_last_error)(eli), L"time-limit"));
    EXPORTED(eli_set_timeout)(eli, 0);
    EXPORTED(eli_set_poll)(eli, [](void *p) ELI_CALL { EXPORTED(eli_interrupt)(of(p)); }, eli, 0.01);
    CHECK(is(run(eli, L"while (1) { }"), L"-err-") && has(EXPORTED(eli_last_error)(eli), L"interrupted"));
}

static void saving_an_open_file(ELI_INTERFACE *eli) {
    const auto save = [&](const Text &text) { return is(run(eli, L"$t = " + text + L"; _return(_SaveVarToFile($t, open.txt));"), L"1"); };
    CHECK(save(L"first") && save(L"a_longer_one"));
    FILE *reader = std::fopen("open.txt", "r");
    CHECK(reader && save(L"last") && is(run(eli, L"_LoadFileToVar(open.txt, $t); _return($t);"), L"last"));
    std::fclose(reader);
}

static void unix_signals_and_symbols([[maybe_unused]] ELI_INTERFACE *eli) {
#ifndef _WIN32
    CHECK(is(run(eli, L"_return(_ConnectLib(.\\broken.dll));"), L"-1") && has(eli->ShowInfoMessages(), L"absent_routine"));
    std::signal(SIGPIPE, SIG_DFL);
    std::fflush(stdout);
    int ends[2], output = dup(1), errors = dup(2);
    const bool is_broken = pipe(ends) == 0 && dup2(ends[1], 1) == 1 && dup2(ends[1], 2) == 2 && close(ends[0]) == 0;
    const bool fails = is(run(eli, L"_ShowMessage(a); $t = a; _SaveVarToFile($t, '/dev/stdout'); _WriteOut(a);"), L"-err-");
    dup2(output, 1), dup2(errors, 2);
    CHECK(is_broken && fails);
#endif
}

static void changing_directory(ELI_INTERFACE *eli) {
    const wchar_t *kept = eli->GetInitDir();
    const Text folder = kept;
    CHECK(EXPORTED(eli_set_base_dir)(eli, L".") && chdir("..") == 0);
    for (int round = 0; round < 600; round++) run(eli, L"_return(" + std::to_wstring(round) + L");");
    CHECK(is(kept, folder) && is(run(eli, L"_return(_LoadFileToVar(.\\open.txt, $t));"), L"1"));
    ELI_INTERFACE *later = nullptr;
    CHECK(EXPORTED(GetELIInterface)(&later) && is(later->GetInitDir(), folder) && EXPORTED(FreeELIInterface)(&later));
}

int main(int count, char **words) {
    if (count != 2 || !(library = open_library(words[1]))) return std::puts("cannot load the library"), 2;
    with_an_instance_each({cpp_exceptions, structured_exceptions, trapping_floats, whole_arguments, standard_input,
                           saving_an_open_file, unix_signals_and_symbols, changing_directory});
    return conclude();
}
