/* ELI for C: the original's table of methods, and the exports that this implementation adds.
 * From C++ it brings in eli_interface.h, so both use one ELI_INTERFACE.
 * docs/embedding.md shows how to link or load it; docs/c-interface.md gives each method's contract. */
#ifndef ELI_H
#define ELI_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#include "eli_interface.h"
extern "C" {
#else
#include <stdbool.h>

#ifdef _WIN32
#define ELI_CALL __stdcall
#define ELI_EXPORT __declspec(dllexport)
#else
#define ELI_CALL
#define ELI_EXPORT __attribute__((visibility("default")))
#endif

typedef struct ELI_INTERFACE ELI_INTERFACE;
typedef void(ELI_CALL *func_ptr)(void *eli);

/* Call a method as eli->table->RunScript(eli, text, L"", false). */
typedef struct ELI_TABLE {
    void(ELI_CALL *AddFunction)(ELI_INTERFACE *, const wchar_t *name, const wchar_t *params, func_ptr);
    void(ELI_CALL *DeleteFunction)(ELI_INTERFACE *, const wchar_t *name);
    void(ELI_CALL *CallFunction)(ELI_INTERFACE *, const wchar_t *name);
    wchar_t *(ELI_CALL *GetFunctionResult)(ELI_INTERFACE *, const wchar_t *name);
    void(ELI_CALL *SetFunctionResult)(ELI_INTERFACE *, const wchar_t *name, const wchar_t *result);
    void(ELI_CALL *SetParam)(ELI_INTERFACE *, const wchar_t *name, const wchar_t *value);
    int(ELI_CALL *GetParamToInt)(ELI_INTERFACE *, const wchar_t *name);
    float(ELI_CALL *GetParamToFloat)(ELI_INTERFACE *, const wchar_t *name);
    const wchar_t *(ELI_CALL *GetParamToStr)(ELI_INTERFACE *, const wchar_t *name);
    const wchar_t *(ELI_CALL *GetObjectProperty)(ELI_INTERFACE *, const wchar_t *object, const wchar_t *property);
    bool(ELI_CALL *SetObjectProperty)(ELI_INTERFACE *, const wchar_t *object, const wchar_t *property,
                                      const wchar_t *value);
    const wchar_t *(ELI_CALL *GetVersion)(ELI_INTERFACE *);
    const wchar_t *(ELI_CALL *ShowVarStack)(ELI_INTERFACE *);
    const wchar_t *(ELI_CALL *ShowObjStack)(ELI_INTERFACE *);
    const wchar_t *(ELI_CALL *ShowClassStack)(ELI_INTERFACE *);
    const wchar_t *(ELI_CALL *ShowProcStack)(ELI_INTERFACE *);
    const wchar_t *(ELI_CALL *ShowInfoMessages)(ELI_INTERFACE *);
    const wchar_t *(ELI_CALL *RunScript)(ELI_INTERFACE *, const wchar_t *text, const wchar_t *parameters, bool log);
    const wchar_t *(ELI_CALL *RunScriptFromFile)(ELI_INTERFACE *, const wchar_t *path, const wchar_t *parameters,
                                                 bool log);
    const wchar_t *(ELI_CALL *ShowFuncStack)(ELI_INTERFACE *);
    const wchar_t *(ELI_CALL *ShowParamStack)(ELI_INTERFACE *);
    const wchar_t *(ELI_CALL *ShowFragmentStack)(ELI_INTERFACE *);
    const wchar_t *(ELI_CALL *GetCurrentFuncName)(ELI_INTERFACE *);
    void(ELI_CALL *SetDebug)(ELI_INTERFACE *, bool enable, bool to_file);
    bool(ELI_CALL *DebugEnabled)(ELI_INTERFACE *);
    const wchar_t *(ELI_CALL *GetInitDir)(ELI_INTERFACE *);
    void(ELI_CALL *AddToLog)(ELI_INTERFACE *, const wchar_t *message);
} ELI_TABLE;

struct ELI_INTERFACE {
    const ELI_TABLE *table;
};

int ELI_CALL GetELIInterface(ELI_INTERFACE **eli);
int ELI_CALL FreeELIInterface(ELI_INTERFACE **eli);
#endif

/* Settings. Each gives 1, or 0 if it is refused. */

/* What .\name is relative to; at first the library's own folder. */
int ELI_CALL eli_set_base_dir(ELI_INTERFACE *eli, const wchar_t *folder);
/* Where logs go; at first the base directory. */
int ELI_CALL eli_set_work_dir(ELI_INTERFACE *eli, const wchar_t *folder);
/* Makes _WriteOut end each text with a line end, as ELI 1.0.3.8 does. */
int ELI_CALL eli_set_auto_endl(ELI_INTERFACE *eli, int on);
int ELI_CALL eli_set_seed(ELI_INTERFACE *eli, uint64_t seed);
/* Lets a changed class or procedure replace the old one. Living objects keep their values. */
int ELI_CALL eli_set_reload(ELI_INTERFACE *eli, int on);
/* Makes a run's warnings errors. */
int ELI_CALL eli_set_deny_warnings(ELI_INTERFACE *eli, int on);

/* Is given what scripts write. It gives 1, or 0 to end the run. It cannot call into the instance. */
typedef int(ELI_CALL *eli_write_callback)(const wchar_t *text, void *context);
/* Gives the next line for _ReadIn, or null at the end. The line must outlive the call. A callback that
 * gives ELI_NO_LINE_YET instead of waiting long is asked again, unless the run is interrupted or out of time. */
#define ELI_NO_LINE_YET ((const wchar_t *)(intptr_t)-1)
typedef const wchar_t *(ELI_CALL *eli_read_callback)(void *context);
/* A null callback restores the standard stream. */
int ELI_CALL eli_set_output(ELI_INTERFACE *eli, eli_write_callback write, void *context);
int ELI_CALL eli_set_input(ELI_INTERFACE *eli, eli_read_callback read, void *context);

/* Is called about once in so many seconds while a script runs or waits. The only call that it can make
 * into the instance is eli_interrupt. A null callback turns that off. */
typedef void(ELI_CALL *eli_poll_callback)(void *context);
int ELI_CALL eli_set_poll(ELI_INTERFACE *eli, eli_poll_callback poll, void *context, double seconds);

/* Limits and the sandbox; see docs/safety.md. For steps and time, 0 means no limit. */
int ELI_CALL eli_set_max_steps(ELI_INTERFACE *eli, uint64_t steps);
int ELI_CALL eli_set_timeout(ELI_INTERFACE *eli, double seconds);
int ELI_CALL eli_set_max_memory(ELI_INTERFACE *eli, size_t bytes);
int ELI_CALL eli_set_max_depth(ELI_INTERFACE *eli, size_t depth);
int ELI_CALL eli_set_sandbox(ELI_INTERFACE *eli, int on);
/* Also turns the sandbox on. */
int ELI_CALL eli_allow_dir(ELI_INTERFACE *eli, const wchar_t *folder);
/* Stops the run that is under way. The only call that another thread may make during a run. */
int ELI_CALL eli_interrupt(ELI_INTERFACE *eli);

/* Lets an editor that knows the token attach a debugger on this port of 127.0.0.1; see docs/debugging.md.
 * Gives the port, which the system picks if it is 0, or 0 on failure. Free the instance before unloading
 * the library, for this starts a thread. */
int ELI_CALL eli_listen_for_debugger(ELI_INTERFACE *eli, int port, const wchar_t *token);
/* Gives 1 once an editor has attached and set its breakpoints, and 0 if none does in time. */
int ELI_CALL eli_wait_for_debugger(ELI_INTERFACE *eli, double seconds);
int ELI_CALL eli_stop_listening_for_debugger(ELI_INTERFACE *eli);

/* Running and calling. Arguments are an array, so they may hold `|`. Each gives the result, L"" if
 * there is none, and null on failure. `name` stands for the text's file in messages. */
const wchar_t *ELI_CALL eli_run(ELI_INTERFACE *eli, const wchar_t *name, const wchar_t *text,
                                const wchar_t *const *arguments, size_t count);
const wchar_t *ELI_CALL eli_run_file(ELI_INTERFACE *eli, const wchar_t *path, const wchar_t *const *arguments,
                                     size_t count);
const wchar_t *ELI_CALL eli_call_procedure(ELI_INTERFACE *eli, const wchar_t *name,
                                           const wchar_t *const *arguments, size_t count);
const wchar_t *ELI_CALL eli_call_method(ELI_INTERFACE *eli, const wchar_t *object, const wchar_t *method,
                                        const wchar_t *const *arguments, size_t count);

/* Values. */

/* Gives 1 and the number if a script would take `text` for one, and otherwise 0, as for 007. */
int ELI_CALL eli_read_number(ELI_INTERFACE *eli, const wchar_t *text, double *number);
/* Rounds and spells a number as a script does, whatever the locale. Gives null if it is not finite. */
const wchar_t *ELI_CALL eli_spell_number(ELI_INTERFACE *eli, double number);

/* Objects, as JSON in which a value is a number if eli_read_number says so, and otherwise a string.
 * A nested object is its name, such as "&_0". Each gives null if there is no such object. */

/* An array of the names of all objects, oldest first. */
const wchar_t *ELI_CALL eli_list_objects(ELI_INTERFACE *eli);
/* Its class or other category, as plain text. */
const wchar_t *ELI_CALL eli_get_category(ELI_INTERFACE *eli, const wchar_t *object);
/* The properties that GetObjectProperty can read, without Owner, ObjectName and a collection's items. */
const wchar_t *ELI_CALL eli_get_properties(ELI_INTERFACE *eli, const wchar_t *object);
/* {"items":[...]} for a List, {"keys":[...],"items":[...]} for a Map, and L"" for any other object. */
const wchar_t *ELI_CALL eli_get_collection(ELI_INTERFACE *eli, const wchar_t *object);
/* Makes a JSON array into a List, or a JSON object into a Map, with nested ones for what is nested. It
 * replaces `object`; or, if `property` is not null, becomes the nested object in that property of it.
 * Gives 1 or 0. */
int ELI_CALL eli_set_collection(ELI_INTERFACE *eli, const wchar_t *object, const wchar_t *property,
                                const wchar_t *json);

/* E1P games; eli_quest.h adds pulling, saves and exploring. An instance plays one at a time.
 * Its external flags are the instance's parameters, and a UserFunc Name is its function _Name. */

/* How a game meets its player. Any callback may be null, and each may call into the instance. */
typedef struct eli_front_end {
    /* One of the two texts may be empty. */
    void(ELI_CALL *show)(const wchar_t *phrase, const wchar_t *choice_info, void *context);
    /* Gives the index of the choice that is picked, or -1 if no answer will come. */
    int(ELI_CALL *choose)(const wchar_t *const *choices, size_t count, void *context);
    void(ELI_CALL *wait)(void *context);
    void(ELI_CALL *display_room)(const wchar_t *name, void *context);
    void(ELI_CALL *display_object)(const wchar_t *name, void *context);
    void *context;
} eli_front_end;

/* Gives 1, or 0 if the game cannot be read or has an error. */
int ELI_CALL eli_quest_load(ELI_INTERFACE *eli, const wchar_t *path);
/* Starts the game the first time, and then plays one conversation each time.
 * Gives 1 while it goes on, 0 once it has ended, and -1 on failure. */
int ELI_CALL eli_quest_step(ELI_INTERFACE *eli, const eli_front_end *front_end);
/* Both take effect when the game next has control: after the `wait`, `choose` or UserFunc under
 * way, or at the next step. */
int ELI_CALL eli_quest_throw(ELI_INTERFACE *eli, const wchar_t *event);
int ELI_CALL eli_quest_tick(ELI_INTERFACE *eli);

/* Errors. */

/* Finds mistakes in a text without running it, knowing this instance's functions and base directory.
 * A `name` that ends in .eh makes it a header, and one in .e1p a game.
 * Gives one JSON object a line (see docs/checking.md),
 * L"" if there are none, and null if it is refused. */
const wchar_t *ELI_CALL eli_check(ELI_INTERFACE *eli, const wchar_t *name, const wchar_t *text);
const wchar_t *ELI_CALL eli_check_file(ELI_INTERFACE *eli, const wchar_t *path);

/* In a wrapper: makes its call an error in the script, once the wrapper returns. */
int ELI_CALL eli_set_error(ELI_INTERFACE *eli, const wchar_t *message);
/* Why the last run, call or refused method failed, or null after a run or call that did not: as one
 * JSON object (see docs/checking.md), and as a report that shows the source. */
const wchar_t *ELI_CALL eli_last_error(ELI_INTERFACE *eli);
const wchar_t *ELI_CALL eli_last_report(ELI_INTERFACE *eli);

#ifdef __cplusplus
}
#endif
#endif
