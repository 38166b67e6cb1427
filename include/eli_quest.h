/* E1P games for a host that pulls: playing, saving and exploring. See docs/quests-hosting.md.
 * eli.h has eli_quest_load, eli_quest_throw and eli_quest_tick, and playing through callbacks.
 * An instance plays one game at a time. After a failure, eli_last_error says why. The strings that
 * are handed out live as docs/c-interface.md says; copy what you keep. */
#ifndef ELI_QUEST_H
#define ELI_QUEST_H

#include "eli.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What eli_quest_advance gives. */
enum {
    ELI_QUEST_ERROR = -1, /* The game is over, or the call was refused. */
    ELI_QUEST_END = 0,    /* `text` is the conversation that ran `stop chat`; empty after an error. */
    ELI_QUEST_TEXT = 1,   /* Show `text` and `choice_info`. One of them may be empty. */
    ELI_QUEST_CHOICE = 2, /* There are `choices` of them. It comes again until it is answered. */
    ELI_QUEST_WAIT = 3,   /* Give the player time to read. */
    ELI_QUEST_ROOM = 4,   /* The player has entered the room `text`. */
    ELI_QUEST_OBJECT = 5  /* An object whose DisplayName is `text` is displayed. */
};

typedef struct eli_quest_event {
    const wchar_t *text;
    const wchar_t *choice_info;
    size_t choices;
} eli_quest_event;

/* As eli_quest_load, from a text. `name` is its file's path, which includes are relative to. */
int ELI_CALL eli_quest_load_text(ELI_INTERFACE *eli, const wchar_t *name, const wchar_t *text);

/* Plays on until something happens, fills in `event`, and gives its kind. */
int ELI_CALL eli_quest_advance(ELI_INTERFACE *eli, eli_quest_event *event);
/* The text of a choice that the game waits at, from 0; null if there is no such choice. */
const wchar_t *ELI_CALL eli_quest_choice(ELI_INTERFACE *eli, size_t index);
/* Answers. Gives 1, or 0 if there is no such choice. */
int ELI_CALL eli_quest_choose(ELI_INTERFACE *eli, size_t index);

/* Takes back the last answer, and shows that choice again. Gives 1, 0 if there is none, or -1. */
int ELI_CALL eli_quest_undo(ELI_INTERFACE *eli);
/* Starts again, with the external flags that the game first started with. Gives 1 or 0. */
int ELI_CALL eli_quest_restart(ELI_INTERFACE *eli);

/* The game as JSON, or null. */
const wchar_t *ELI_CALL eli_quest_save(ELI_INTERFACE *eli);
/* Writes that to a file, atomically. Gives 1 or 0. */
int ELI_CALL eli_quest_save_file(ELI_INTERFACE *eli, const wchar_t *path);
/* Goes on from a save. Gives a warning for each thing that edits of the game have taken from it, one
 * JSON object a line; L"" if there are none; and null if it is refused, when nothing has changed. */
const wchar_t *ELI_CALL eli_quest_restore(ELI_INTERFACE *eli, const wchar_t *saved);
const wchar_t *ELI_CALL eli_quest_restore_file(ELI_INTERFACE *eli, const wchar_t *path);

/* Gives the object of `eli explore --format json`, with the map as "graphviz" and "mermaid"; or null.
 * `options` is L"", or JSON with any of "max_states", "timeout" (seconds), "max_memory" (bytes) and
 * "results", as in {"results": {"Roll": [1, 2, 3]}}. eli_interrupt stops it short. */
const wchar_t *ELI_CALL eli_quest_explore(ELI_INTERFACE *eli, const wchar_t *options);
/* Starts again, with chance and the UserFuncs fixed as in `route`, which is the JSON of one of those
 * endings or findings. The host gives its answers, less 1. Gives 1 or 0. */
int ELI_CALL eli_quest_follow(ELI_INTERFACE *eli, const wchar_t *route);

#ifdef __cplusplus
}
#endif
#endif
