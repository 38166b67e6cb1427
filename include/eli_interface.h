// ELI for C++: the interface that the original ELI.dll has, on every system.
// docs/embedding.md shows how to link or load it; docs/c-interface.md gives each method's contract.
// For limits, the sandbox and our other additions, include eli.h as well.
#ifndef ELI_INTERFACE_H
#define ELI_INTERFACE_H

#ifndef ELI_CALL
#ifdef _WIN32
#define ELI_CALL __stdcall
#define ELI_EXPORT __declspec(dllexport)
#else
#define ELI_CALL
#define ELI_EXPORT __attribute__((visibility("default")))
#endif
#endif

// A wrapper function. Its argument is the ELI_INTERFACE that calls it. It must set a result.
// An exception that it lets out is an error in the script.
typedef void(ELI_CALL *func_ptr)(void *eli);

// The order of the methods is the binary layout, and there is no virtual destructor.
struct ELI_INTERFACE {
    // `name` starts with an underscore; `params` is like L"num amount,sym who".
    virtual void ELI_CALL AddFunction(const wchar_t *name, const wchar_t *params, func_ptr wrapper) = 0;
    virtual void ELI_CALL DeleteFunction(const wchar_t *name) = 0;
    // Takes the arguments from the parameters of their declared names.
    virtual void ELI_CALL CallFunction(const wchar_t *name) = 0;
    virtual wchar_t *ELI_CALL GetFunctionResult(const wchar_t *name) = 0;
    virtual void ELI_CALL SetFunctionResult(const wchar_t *name, const wchar_t *result) = 0;

    virtual void ELI_CALL SetParam(const wchar_t *name, const wchar_t *value) = 0;
    virtual int ELI_CALL GetParamToInt(const wchar_t *name) = 0;
    virtual float ELI_CALL GetParamToFloat(const wchar_t *name) = 0;
    virtual const wchar_t *ELI_CALL GetParamToStr(const wchar_t *name) = 0;

    virtual const wchar_t *ELI_CALL GetObjectProperty(const wchar_t *object, const wchar_t *property) = 0;
    virtual bool ELI_CALL SetObjectProperty(const wchar_t *object, const wchar_t *property,
                                            const wchar_t *value) = 0;

    virtual const wchar_t *ELI_CALL GetVersion() = 0;
    virtual const wchar_t *ELI_CALL ShowVarStack() = 0;
    virtual const wchar_t *ELI_CALL ShowObjStack() = 0;
    virtual const wchar_t *ELI_CALL ShowClassStack() = 0;
    virtual const wchar_t *ELI_CALL ShowProcStack() = 0;
    virtual const wchar_t *ELI_CALL ShowInfoMessages() = 0;

    // Both give the _return value, L"" without one, and L"-err-" on failure.
    virtual const wchar_t *ELI_CALL RunScript(const wchar_t *text, const wchar_t *parameters, bool log) = 0;
    virtual const wchar_t *ELI_CALL RunScriptFromFile(const wchar_t *path, const wchar_t *parameters,
                                                      bool log) = 0;

    virtual const wchar_t *ELI_CALL ShowFuncStack() = 0;
    virtual const wchar_t *ELI_CALL ShowParamStack() = 0;
    virtual const wchar_t *ELI_CALL ShowFragmentStack() = 0;
    virtual const wchar_t *ELI_CALL GetCurrentFuncName() = 0;
    virtual void ELI_CALL SetDebug(bool enable, bool to_file) = 0;
    virtual bool ELI_CALL DebugEnabled() = 0;
    virtual const wchar_t *ELI_CALL GetInitDir() = 0;
    virtual void ELI_CALL AddToLog(const wchar_t *message) = 0;

  protected:
    ~ELI_INTERFACE() {}
};

// Both give 1 or 0. Freeing sets the pointer to null.
extern "C" int ELI_CALL GetELIInterface(ELI_INTERFACE **eli);
extern "C" int ELI_CALL FreeELIInterface(ELI_INTERFACE **eli);

// For a host that loads the library at run time.
typedef int(ELI_CALL *GETELIINTERFACE)(ELI_INTERFACE **eli);
typedef int(ELI_CALL *FREEELIINTERFACE)(ELI_INTERFACE **eli);

#endif
