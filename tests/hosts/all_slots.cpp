// Drives all 27 methods and our exports. Usage: all_slots LIBRARY
// The library's folder must be writable, and hold the test plug-in and a folder named "тека".
#include <vector>

#include "checks.h"

#ifndef _WIN32
#include <pthread.h>
#endif

static const wchar_t *file(ELI_INTERFACE *eli, const Text &name) {
    return run(eli, L"$text = none; _LoadFileToVar(\"" + name + L"\", $text); _return($text);");
}

static void running(ELI_INTERFACE *eli) {
    CHECK(is(eli->GetVersion(), L"1.0.3.8"));
    CHECK(is(run(eli, L"_return(_GetParamAsStr(INPRM1) 😀);", L"a|їжак"), L"їжак😀"));
    CHECK(is(run(eli, L"$a = 1.5;", L"one"), L""));
    CHECK(is(eli->ShowVarStack(), L"[0] num $a = 1.500\r\n"));
    CHECK(eli->GetParamToStr(L"INPRM1") == nullptr);
    CHECK(is(run(eli, L"\n$b = $nope;"), L"-err-"));
    CHECK(is(eli->ShowInfoMessages(), L"[Test] ERROR : there is no variable `$nope`, line [3]: $b = $nope;\r\n"));
    eli->AddToLog(L"two\nlines %s");
    CHECK(has(eli->ShowInfoMessages(), L"[Test] INFO : two\\nlines %s\r\n"));

    run(eli, L"$s = '#begin; _return(файл _GetParamAsStr(INPRM0)); #end;'; _SaveVarToFile($s, \".\\тека\\мій скрипт.es\");");
    CHECK(is(eli->RunScriptFromFile(L".\\тека\\мій скрипт.es", L"!", false), L"файл!"));
    CHECK(is(eli->RunScriptFromFile((Text(eli->GetInitDir()) + L"/тека/мій скрипт.es").c_str(), L"?", false), L"файл?"));
    CHECK(is(eli->RunScriptFromFile(L".\\absent.es", L"", false), L"-err-") && has(eli->ShowInfoMessages(), L"absent.es"));
    CHECK(has(eli->GetParamToStr(L"sELIPath"), eli->GetInitDir()) && is(eli->GetParamToStr(L"sELIWorkDir"), eli->GetInitDir()));
}

static void parameters(ELI_INTERFACE *eli) {
    eli->SetParam(L"Ціна", L"-2.75");
    CHECK(eli->GetParamToInt(L"ЦІНА") == -2 && eli->GetParamToFloat(L"ціна") == -2.75f);
    CHECK(is(eli->GetParamToStr(L"Ціна"), L"-2.75") && has(eli->ShowParamStack(), L"[0] Ціна = -2.75\r\n"));
    CHECK(eli->GetParamToInt(L"absent") == 0 && eli->GetParamToFloat(L"absent") == 0 && !eli->GetParamToStr(L"absent"));
    eli->SetParam(L"size", L"12px");
    CHECK(eli->GetParamToInt(L"size") == 12);

    const wchar_t *first = eli->GetParamToStr(L"Ціна");
    for (int i = 0; i < 255; i++) eli->GetParamToStr(L"size");
    CHECK(is(first, L"-2.75"));
}

static void ELI_CALL echo(void *p) { finish(p, Text(of(p)->GetParamToStr(L"PNUM")) + L"/" + of(p)->GetParamToStr(L"pText")); }
static void ELI_CALL silent(void *) {}
static void ELI_CALL empty(void *p) { of(p)->SetFunctionResult(L"_EMPTY", L""); }

static void functions(ELI_INTERFACE *eli) {
    eli->AddFunction(L"_Echo", L"num pNum,sym pText", echo);
    eli->AddFunction(L"_silent", L"", silent);
    eli->AddFunction(L"_empty", L"", empty);
    CHECK(has(eli->ShowFuncStack(), L"_Echo(num pNum, sym pText)"));
    CHECK(is(run(eli, L"_return(_echo(1 + 1, 1 + 1) _empty());"), L"2.000/11"));
    CHECK(is(eli->GetFunctionResult(L"_echo"), L"2.000/11") && is(eli->GetCurrentFuncName(), L""));
    CHECK(is(run(eli, L"_silent();"), L"-err-") && has(eli->ShowInfoMessages(), L"set no result"));

    eli->AddFunction(L"_same", L"sym pSame", [](void *p) ELI_CALL { finish(p, of(p)->GetParamToStr(L"pSame")); });
    for (Text text : {L"0", L"00", L"007", L"12a", L"99999999999", L"18446744073709551617"})
        CHECK(is(run(eli, L"_return(_same('" + text + L"'));"), text));

    eli->SetParam(L"pNum", L"3");
    eli->CallFunction(L"_echo");
    CHECK(is(eli->GetFunctionResult(L"_echo"), L"3.000/11"));
    eli->SetParam(L"pStr", L"їжак");
    eli->CallFunction(L"_strlen");
    CHECK(is(eli->GetFunctionResult(L"_strlen"), L"4"));

    const Text loop = L"$n = 0; count(2) { $n = ++_int(1.5); } _echo(0, 0); _return($n);";
    CHECK(is(run(eli, loop), L"2"));
    eli->AddFunction(L"_int", L"num pNum", [](void *p) ELI_CALL { finish(p, L"10"); });
    CHECK(is(run(eli, loop), L"20"));
    eli->DeleteFunction(L"_ECHO");
    CHECK(is(run(eli, loop), L"-err-") && !eli->GetFunctionResult(L"_echo"));
}

static void ELI_CALL inspect(void *p) {
    std::vector<const wchar_t *> kept;
    for (int i = 0; i < 1000; i++) {
        of(p)->SetObjectProperty(L"&o", L"Open", std::to_wstring(i).c_str());
        kept.push_back(of(p)->GetObjectProperty(L"&o", L"Open"));
    }
    const wchar_t *part = of(p)->GetObjectProperty(L"&o", L"Part");
    finish(p, Text(kept[0]) + kept[999] + of(p)->GetObjectProperty(L"&o", L"Secret") + of(p)->GetObjectProperty(part, L"Owner"));
}

static void objects(ELI_INTERFACE *eli) {
    eli->AddFunction(L"_inspect", L"", inspect);
    CHECK(is(eli->ShowObjStack(), L"<empty>"));
    run(eli, L"#class P { } #class A { #property Secret = s; #public property Open = 1; #public property Part = #class P;"
             L"#public method Look() { #return _inspect(); } } #procedure Go($x) { } #make $f { #exit } &o.Create(A, '');");
    CHECK(is(eli->GetObjectProperty(L"&o", L"Open"), L"1.000") && eli->SetObjectProperty(L"&o", L"Open", L"так"));
    CHECK(has(eli->ShowObjStack(), L"A|&o|Open|так|Keep=1|Save=1\r\n") && has(eli->ShowClassStack(), L"A|private property|Secret|s"));
    CHECK(is(eli->ShowProcStack(), L"[0] Go($x)\r\n") && is(eli->ShowFragmentStack(), L"[0] @0 = #exit\r\n"));
    CHECK(is(eli->GetObjectProperty(L"&o", L"Secret"), L"") && !eli->SetObjectProperty(L"&o", L"Secret", L"x"));
    CHECK(is(eli->GetObjectProperty(L"&p", L"Open"), L"") && !eli->SetObjectProperty(L"&o", L"Absent", L"x"));
    CHECK(is(run(eli, L"_return(&o.Look() ' ' _inspect());"), L"0999s&o 0999&o"));
}

static void ELI_CALL descend(void *p) {
    const int depth = of(p)->GetParamToInt(L"pDepth");
    const Text inner = depth == 0 ? L"0" : run(of(p), L"$mine = _GetParamAsNum(INPRM0) - 1; _return(_descend($mine));",
                                               std::to_wstring(depth).c_str());
    const bool is_intact = of(p)->GetParamToInt(L"pDepth") == depth && is(of(p)->GetCurrentFuncName(), L"_descend");
    finish(p, is_intact && inner != L"-err-" ? std::to_wstring(std::stoi(inner) + 1) : L"-err-");
}

static void calling_back(ELI_INTERFACE *eli) {
    eli->AddFunction(L"_descend", L"num pDepth", descend);
    CHECK(is(run(eli, L"$mine = outer; _return(_descend(2000) $mine _GetParamAsStr(INPRM0));", L"!"), L"2001outer!"));
    EXPORTED(eli_set_max_depth)(eli, 50);
    CHECK(is(run(eli, L"#protect { _descend(100); }"), L"-err-") && has(EXPORTED(eli_last_error)(eli), L"depth-limit"));

    eli->AddFunction(L"_fail", L"sym pException", [](void *p) ELI_CALL { of(p)->CallFunction(L"_throw"); finish(p, L""); });
    CHECK(is(run(eli, L"#protect { _fail(boom); } _return(_LastError());"), L"boom"));
    eli->AddFunction(L"_suicide", L"", [](void *p) ELI_CALL {
        ELI_INTERFACE *self = of(p);
        self->DeleteFunction(L"_suicide");
        finish(p, std::to_wstring(EXPORTED(FreeELIInterface)(&self)) + of(p)->ShowVarStack());
    });
    CHECK(is(run(eli, L"$v = 1; _return(_suicide());"), L"0[0] num $v = 1.000\r\n"));
}

static void logs(ELI_INTERFACE *eli) {
    CHECK(EXPORTED(eli_set_work_dir)(eli, (Text(eli->GetInitDir()) + L"/тека").c_str()));
    run(eli, L"$unasked = 1;");
    run(eli, L"$asked = 1; &x.Destroy();", L"", true);
    const Text translated = file(eli, L".\\тека\\translate.log");
    CHECK(has(translated.c_str(), L"[Test] line [2]: $asked = 1\r\n") && has(translated.c_str(), L"WARNING"));
    CHECK(!has(translated.c_str(), L"$unasked") && !eli->DebugEnabled());
    eli->SetDebug(true, true);
    CHECK(eli->DebugEnabled());
    run(eli, L"$n = _int(2.5);");
    eli->SetDebug(false, false);
    CHECK(!eli->DebugEnabled() && has(file(eli, L".\\тека\\debug.log"), L"_int(2.500) = 2"));
}

static void plugins(ELI_INTERFACE *eli) {
    const Text connect = L"$lib = _ConnectLib(.\\plugin.dll);";
    CHECK(is(run(eli, connect + L"_return(_ImportFunc($lib, Greet, '_greet', 'sym pName') _ImportFunc($lib, Greet@4, '_hi', 'sym pName')"
                                L"_ImportFunc($lib, Greet, '_greet', '') _ImportFunc($lib, Greet, '_x', 'int a')"
                                L"_ImportFunc($lib, Absent, '_y', '') _greet(світе) _FreeLib($lib));"),
             L"1100-1Привіт, світе1"));
    CHECK(has(eli->ShowInfoMessages(), L"cannot import `Absent`") && is(run(eli, L"_greet(x);"), L"-err-"));
    CHECK(is(run(eli, connect + L"_ImportFunc($lib, Install, '_install', ''); _ImportFunc($lib, Leave, '_leave', 'num pHandle');"
                                L"_return(_install() _installed(я) _leave($lib));"),
             L"Привіт, яleft"));
    CHECK(is(run(eli, L"_installed(x);"), L"-err-") && is(run(eli, connect + L"_return(_ConnectLib(.\\absent.dll));"), L"-1"));
}

static void names_of_additions(ELI_INTERFACE *eli) {
    const Text import = L"$lib = _ConnectLib(.\\plugin.dll); $done = _ImportFunc($lib, Greet, '_UPPER', 'sym pName');";
    CHECK(is(run(eli, import + L"_return($done _upper(a) _FreeLib($lib) _upper(a));"), L"1Привіт, a1A") && is(eli->ShowInfoMessages(), L""));
    CHECK(is(run(eli, L"_return(_ImportFunc(_ConnectLib(.\\plugin.dll), Greet, '_strlen', 'sym pName'));"), L"0"));
    eli->AddFunction(L"_upper", L"sym pText", [](void *p) ELI_CALL { finish(p, L"host"); });
    CHECK(is(run(eli, import + L"_return($done _upper(a));"), L"0host"));
}

static void objects_as_data(ELI_INTERFACE *eli) {
    CHECK(EXPORTED(eli_set_collection)(eli, L"m", nullptr, L"{\"z\": 0.0625, \"2\": [true, \"007\"]}"));
    CHECK(is(EXPORTED(eli_get_collection)(eli, L"&m"), L"{\"keys\":[\"z\",2],\"items\":[0.063,\"&_0\"]}"));
    CHECK(is(EXPORTED(eli_get_collection)(eli, L"&_0"), L"{\"items\":[1,\"007\"]}"));
    CHECK(is(EXPORTED(eli_list_objects)(eli), L"[\"m\",\"_0\"]") && is(EXPORTED(eli_get_category)(eli, L"m"), L"Map"));
    for (const wchar_t *bad : {L"5", L"[null]", L"[1,"}) CHECK(!EXPORTED(eli_set_collection)(eli, L"m", nullptr, bad));
    CHECK(!EXPORTED(eli_set_collection)(eli, L"m", nullptr, Text(100000, L'[').c_str()) && EXPORTED(eli_get_category)(eli, L"_0"));
    run(eli, L"&o.Create(T, ''); &o.Add(Hp, 2);");
    CHECK(is(EXPORTED(eli_get_properties)(eli, L"o"), L"{\"Hp\":2}") && is(EXPORTED(eli_get_collection)(eli, L"o"), L""));
    CHECK(!EXPORTED(eli_get_properties)(eli, L"absent") && has(EXPORTED(eli_last_error)(eli), L"unknown-object"));
}

static void bad_input(ELI_INTERFACE *eli) {
    const wchar_t broken[] = {L'a', static_cast<wchar_t>(0xd800), 0};
    for (const wchar_t *bad : {static_cast<const wchar_t *>(nullptr), broken}) {
        run(eli, L"&o.Create(T, '');");
        eli->AddFunction(bad, L"", echo), eli->AddFunction(L"_f", bad, echo), eli->DeleteFunction(bad), eli->CallFunction(bad);
        eli->SetFunctionResult(bad, L""), eli->SetFunctionResult(L"_int", bad), eli->SetParam(bad, L""), eli->SetParam(L"p", bad);
        eli->AddToLog(bad);
        CHECK(!eli->GetFunctionResult(bad) && !eli->GetParamToInt(bad) && eli->GetParamToFloat(bad) == 0 && !eli->GetParamToStr(bad));
        CHECK(is(eli->GetObjectProperty(bad, L"Owner"), L"") && !eli->SetObjectProperty(L"&o", L"Owner", bad));
        CHECK(has(eli->ShowInfoMessages(), L"`SetParam` refused its `value`") && !eli->GetParamToStr(L"p"));
        CHECK(is(eli->RunScript(bad, L"", false), L"-err-") && is(run(eli, L"", bad), L"-err-"));
        CHECK(is(eli->RunScriptFromFile(bad, L"", false), L"-err-"));
    }
    for (const wchar_t *list : {L"num", L"int a", L"num a,", L"num a sym b", L"num a,sym A"}) eli->AddFunction(L"_f", list, echo);
    eli->AddFunction(L"f", L"", echo), eli->AddFunction(L"_f", L"", nullptr), eli->CallFunction(L"_unknown");
    CHECK(!has(eli->ShowFuncStack(), L"_f(") && has(eli->ShowInfoMessages(), L"there is no function `_unknown`"));
    ELI_INTERFACE *none = nullptr;
    CHECK(!EXPORTED(GetELIInterface)(nullptr) && !EXPORTED(FreeELIInterface)(nullptr) && !EXPORTED(FreeELIInterface)(&none));
    CHECK(!EXPORTED(eli_interrupt)(nullptr) && !EXPORTED(eli_set_seed)(nullptr, 1) && !EXPORTED(eli_run)(eli, L"", L"", nullptr, 1));
}

static void additions(ELI_INTERFACE *eli) {
    Text written;
    EXPORTED(eli_set_output)(eli, [](const wchar_t *text, void *to) ELI_CALL { return *static_cast<Text *>(to) += text, 1; }, &written);
    EXPORTED(eli_set_input)(eli, [](void *) ELI_CALL -> const wchar_t * { return L"рядок"; }, nullptr);
    EXPORTED(eli_set_auto_endl)(eli, 1);
    run(eli, L"_ReadIn($a); _WriteOut($a); #procedure Twice($n) { #return $n * 2; }");
    CHECK(written == L"рядок\n");
    const wchar_t *arguments[] = {L"4", L"a|b"};
    CHECK(is(EXPORTED(eli_run)(eli, L"a.es", L"#begin; _return(_GetParamAsStr(INPRM1)); #end;", arguments, 2), L"a|b"));
    CHECK(is(EXPORTED(eli_call_procedure)(eli, L"Twice", arguments, 1), L"8") && !EXPORTED(eli_last_error)(eli));
    CHECK(is(EXPORTED(eli_call_method)(eli, L"o", L"Create", arguments, 2), L"1"));
    CHECK(!EXPORTED(eli_run)(eli, L"a.es", L"#begin; $a = 1 / 0; #end;", nullptr, 0) && has(EXPORTED(eli_last_report)(eli), L"a.es:1:18"));

    double number = 0;
    CHECK(EXPORTED(eli_read_number)(eli, L"-2.500", &number) && number == -2.5 && !EXPORTED(eli_read_number)(eli, L"007", &number));
    CHECK(is(EXPORTED(eli_spell_number)(eli, 0.0625), L"0.063") && !EXPORTED(eli_spell_number)(eli, __builtin_inf()));

    CHECK(is(EXPORTED(eli_check)(eli, L"a.es", L"#begin; _int(1); #end;"), L"") && !EXPORTED(eli_check_file)(eli, L"absent.es"));
    CHECK(has(EXPORTED(eli_check)(eli, L"a.es", L"#begin; _int(); #end;"), L"\"code\":\"argument-count\""));

    const auto stops = [&](const Text &body, const Text &code) { return is(run(eli, body), L"-err-") && has(EXPORTED(eli_last_error)(eli), code); };
    CHECK(EXPORTED(eli_set_max_steps)(eli, 100) && stops(L"while (1) { }", L"step-limit") && EXPORTED(eli_set_max_steps)(eli, 0));
    CHECK(EXPORTED(eli_set_timeout)(eli, 0.01) && stops(L"_sleep(100000);", L"time-limit") && EXPORTED(eli_set_timeout)(eli, 0));
    CHECK(EXPORTED(eli_set_max_memory)(eli, 1 << 20) && stops(L"$s = x; while (1) { $s = $s $s; }", L"memory-limit"));
    eli->AddFunction(L"_stop", L"", [](void *p) ELI_CALL { finish(p, std::to_wstring(EXPORTED(eli_interrupt)(of(p)))); });
    CHECK(stops(L"_stop(); while (1) { }", L"interrupted"));
    CHECK(EXPORTED(eli_allow_dir)(eli, (Text(eli->GetInitDir()) + L"/тека").c_str()) && stops(L"_SaveObjStack(.\\out.txt);", L"sandbox"));
    CHECK(is(run(eli, L"_return(_SaveObjStack(.\\тека\\in.txt));"), L"1"));
}

static void recurse(ELI_INTERFACE *eli) {
    CHECK(is(run(eli, L"#procedure Down($n) { if ($n > 0) { :Down($n - 1); } } :Down(9000); _return(up);"), L"up"));
    CHECK(is(run(eli, L":Down(20000);"), L"-err-"));
}

static void on_a_small_thread(ELI_INTERFACE *eli) {
    const size_t stack = 256 << 10;
#ifdef _WIN32
    HANDLE thread = CreateThread(nullptr, stack, [](void *p) WINAPI -> DWORD { return recurse(of(p)), 0; }, eli,
                                 STACK_SIZE_PARAM_IS_A_RESERVATION, nullptr);
    WaitForSingleObject(thread, INFINITE);
#else
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes), pthread_attr_setstacksize(&attributes, stack);
    pthread_create(&thread, &attributes, [](void *p) -> void * { return recurse(of(p)), nullptr; }, eli);
    pthread_join(thread, nullptr), pthread_attr_destroy(&attributes);
#endif
}

int main(int count, char **words) {
    if (count != 2 || !(library = open_library(words[1]))) return std::puts("cannot load the library"), 2;
    ELI_INTERFACE *bystander = nullptr;
    EXPORTED(GetELIInterface)(&bystander);
    with_an_instance_each({running, parameters, functions, objects, calling_back, logs, plugins, bad_input, additions,
                           names_of_additions, objects_as_data, on_a_small_thread});
    CHECK(is(bystander->ShowObjStack(), L"<empty>") && !has(bystander->ShowFuncStack(), L"_silent"));
    EXPORTED(FreeELIInterface)(&bystander);
    return conclude();
}
